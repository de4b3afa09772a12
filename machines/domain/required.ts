/** For what an earlier state has put in the context, which the types cannot know. */
export function required<Value>(value: Value | undefined): Value {
  if (value === undefined) throw new Error('A state of tve-enabler was entered without its data.')
  return value
}
