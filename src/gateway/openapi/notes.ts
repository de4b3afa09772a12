import * as v from 'valibot'

/** A schema with its note in the OpenAPI file. */
export const about = <Value>(schema: v.GenericSchema<Value>, note: string): v.GenericSchema<Value> =>
  v.pipe(schema, v.description(note))

/** The note is beside the schema and not in it, so that a named schema keeps its name. */
export const optional = <Value>(
  schema: v.GenericSchema<Value>,
  note: string,
): v.OptionalSchema<v.GenericSchema<Value>, undefined> => v.pipe(v.optional(schema), v.description(note))
