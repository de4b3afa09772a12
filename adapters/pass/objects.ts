/** For spreading over defaults, which a field that is `undefined` would erase. */
export function withoutUndefined<Fields extends object>(fields: Fields): Fields {
  const kept = { ...fields }
  for (const name in kept) if (kept[name] === undefined) delete kept[name]
  return kept
}
