// Checks JSON from the service and from storage. A schema library would add a kilobyte to each app, and several
// milliseconds to a slow TV's launch.

/** Gives the value as its type, less any unknown fields. It throws a `Mismatch` if the value has another shape. */
export type Shape<Value> = (value: unknown) => Value

type ValueOf<Fields> = { [Name in keyof Fields]: Fields[Name] extends Shape<infer Value> ? Value : never }

/** Says where a value departs from its shape, and never what it holds there, which may be a secret. */
export class Mismatch extends Error {
  readonly path: (string | number)[] = []
}

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value)

export const satisfying =
  <Value>(holds: (value: unknown) => boolean): Shape<Value> =>
  (value) => {
    if (!holds(value)) throw new Mismatch()
    return value as Value
  }

export const string = satisfying<string>((value) => typeof value === 'string')
export const text = satisfying<string>((value) => typeof value === 'string' && !!value)
export const number = satisfying<number>((value) => typeof value === 'number')
export const boolean = satisfying<boolean>((value) => typeof value === 'boolean')
export const anyObject = satisfying<Record<string, unknown>>(isObject)
const anyArray = satisfying<unknown[]>(Array.isArray)

function readAt<Value>(key: string | number, shape: Shape<Value>, value: unknown): Value {
  try {
    return shape(value)
  } catch (thrown) {
    if (thrown instanceof Mismatch) thrown.path.unshift(key)
    throw thrown
  }
}

export const object =
  <Fields extends Record<string, Shape<unknown>>>(fields: Fields): Shape<ValueOf<Fields>> =>
  (value) => {
    const given = anyObject(value)
    const known: Record<string, unknown> = {}
    for (const [name, shape] of Object.entries(fields)) known[name] = readAt(name, shape, given[name])
    return known as ValueOf<Fields>
  }

export const array =
  <Item>(shape: Shape<Item>): Shape<Item[]> =>
  (value) =>
    anyArray(value).map((item, index) => readAt(index, shape, item))

export const optional =
  <Value>(shape: Shape<Value>): Shape<Value | undefined> =>
  (value) =>
    value === undefined ? undefined : shape(value)

/** Like `optional`, and `null` counts as left out too. */
export const nullable =
  <Value>(shape: Shape<Value>): Shape<Value | undefined> =>
  (value) =>
    value == null ? undefined : shape(value)

/** A value of another shape counts as left out. */
export const lenient =
  <Value>(shape: Shape<Value>): Shape<Value | undefined> =>
  (value) => {
    try {
      return nullable(shape)(value)
    } catch {
      return undefined
    }
  }

export const fits = (shape: Shape<object>, value: unknown): boolean => !!lenient(shape)(value)
