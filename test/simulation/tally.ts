/** Counts, for one history or for many, how often each rule was really checked and what each waiver covered. */
export interface Tally {
  histories: number
  /** A check that a waiver covered does not count here. */
  rules: Record<string, { checks: number; histories: number }>
  /** `needed` of the `checks` would have failed. */
  waivers: Record<string, { checks: number; histories: number; needed: number }>
}

export const emptyTally = (): Tally => ({ histories: 0, rules: {}, waivers: {} })

export function addTally(sum: Tally, more: Tally) {
  sum.histories += more.histories
  for (const kind of ['rules', 'waivers']) {
    for (const [name, counts] of Object.entries(more[kind])) {
      const total = (sum[kind][name] ??= {})
      for (const [field, count] of Object.entries(counts)) total[field] = (total[field] ?? 0) + count
    }
  }
}

/**
 * The world as one rule sees it, whose demands count under that rule's name. A demand's last argument is the waiver
 * that covers it just now, if one does. `world.waiverFor` may know of others.
 */
export function asSeenBy(rule: string, world) {
  const { rules, waivers } = world.tally
  const counts = (rules[rule] ??= { checks: 0, histories: 0 })

  function demand(holds, text, client?, ownWaiver?) {
    const waiver = ownWaiver || world.waiverFor(rule, text, client)
    const counted = waiver ? (waivers[waiver] ??= { checks: 0, histories: 0, needed: 0 }) : counts
    counted.checks++
    counted.histories = 1
    if (!waiver) world.demand(holds, text, client)
    else if (!holds) counted.needed++
  }
  return Object.assign(Object.create(world), { demand })
}

export function formatTally({ histories, rules, waivers }: Tally) {
  const share = (count) => `${((100 * count) / histories).toFixed(1)}%`
  const row = (name, ...cells) => [...cells.map((cell) => `${cell}`.padStart(10)), ` ${name}`].join(' ')
  return [
    row('Rule', 'Histories', 'Checks'),
    ...Object.entries(rules).map(([name, counts]) => row(name, share(counts.histories), counts.checks)),
    '',
    row('Waiver', 'Histories', 'Checks', 'Needed'),
    ...Object.entries(waivers).map(([why, counts]) => row(why, share(counts.histories), counts.checks, counts.needed)),
  ].join('\n')
}
