/** For plain data whose keys always come in one order, as those of records and snapshots do. */
export const isSameData = (a: unknown, b: unknown): boolean => a === b || JSON.stringify(a) === JSON.stringify(b)
