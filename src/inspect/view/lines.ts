import { lookOf, MAX_ROUND } from '../trace/likeness.ts'
import { itemsOf, type Trace, type TraceItem, type TraceRepeats } from '../trace/trace.ts'
import { isBookkeeping } from './bookkeeping.ts'
import { textOf } from './wording.ts'

/** One line of the timeline: an item, or all the repeats of a round of items. */
export interface Line {
  /** The item that the line shows. Of a round, that is its request if it has one. */
  item: TraceItem
  /** The latest round. */
  round: readonly TraceItem[]
  count: number
  since: number
  /** The id of the last item that the line stands for, with any hidden bookkeeping that follows it. */
  until: number
}

export interface Selection {
  /** Shows bookkeeping, and folds only what the recorder has folded. */
  showsAll: boolean
  /** Words that a line must all contain, in any letter case. */
  filter: string
}

export function linesOf(trace: Trace, { showsAll, filter }: Selection): Line[] {
  const lines = showsAll ? itemsOf(trace).map((item) => lineFor(item, [item])) : foldedLines(trace)
  const words = filter.toLowerCase().split(/\s+/).filter(Boolean)
  if (!words.length) return lines
  return lines.filter(({ round }) => {
    const text = round.map((item) => textOf(trace, item).toLowerCase()).join('\n')
    return words.every((word) => text.includes(word))
  })
}

const repeatsOf = (item: TraceItem | undefined): TraceRepeats | undefined =>
  item?.kind === 'mark' ? undefined : item?.repeats

function lineFor(item: TraceItem, round: readonly TraceItem[]): Line {
  const { count = 1, since = item.time } = repeatsOf(item) ?? {}
  return { item, round, count, since, until: item.id }
}

function foldedLines(trace: Trace): Line[] {
  const items = itemsOf(trace)
  const lines: Line[] = []
  for (let start = 0; start < items.length;) {
    const { length, rounds } = repetitionAt(items, start)
    const end = start + length * rounds
    const [first, round] = [items[start], items.slice(end - length, end)]
    const telling = round.filter((item) => !isBookkeeping(trace, item))
    const item = telling.filter(({ kind }) => kind === 'request').pop() ?? telling.at(-1)
    if (first && item) {
      const { count, since } = lineFor(first, round)
      const line = { item, round, count: count + rounds - 1, since, until: item.id }
      const [opening] = line.count > 1 ? takeRound(lines, telling) : []
      lines.push(opening ? { ...line, count: line.count + 1, since: opening.since } : line)
    }
    const latest = lines.at(-1)
    if (latest) latest.until = round.at(-1)?.id ?? latest.until
    start = end
  }
  return lines
}

/** Takes the last lines off if they read as `round` does. A run's first round often differs only in its bookkeeping. */
function takeRound(lines: Line[], round: readonly TraceItem[]): Line[] {
  const last = lines.slice(-round.length)
  const isAlike = round.every((item, index) => last[index]?.count === 1 && isRepeat(last[index].item, item))
  return isAlike ? lines.splice(-round.length) : []
}

/** The shortest round that begins at `start` and is repeated at once, or that the recorder has counted. */
function repetitionAt(items: readonly TraceItem[], start: number): { length: number; rounds: number } {
  function roundsOf(length: number): number {
    let index = start + length
    while (isRepeat(items[index], items[index - length])) index++
    return Math.floor((index - start) / length)
  }

  const counted = repeatsOf(items[start])
  if (counted) {
    // The round's first entries may have left the buffer.
    const isOfRound = (item: TraceItem): boolean => repeatsOf(item)?.count === counted.count
    const round = items.slice(start, start + Math.min(Math.max(counted.length, 1), MAX_ROUND))
    const length = round.every(isOfRound) ? round.length : round.findIndex((item) => !isOfRound(item))
    return { length, rounds: roundsOf(length) }
  }
  for (let length = 1; length <= MAX_ROUND && !repeatsOf(items[start + length - 1]); length++) {
    const rounds = roundsOf(length)
    if (rounds > 1) return { length, rounds }
  }
  return { length: 1, rounds: 1 }
}

const isRepeat = (item: TraceItem | undefined, of: TraceItem | undefined): boolean =>
  !!item && !!of && !repeatsOf(item) && lookOf(item) === lookOf(of)
