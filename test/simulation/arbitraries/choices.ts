import fc from 'fast-check'

export const pick = fc.constantFrom
export const weighted = (...choices) => fc.oneof(...choices.map(([weight, arbitrary]) => ({ weight, arbitrary })))
export const mostly = (usual, ...rare) => weighted([2, fc.constant(usual)], [1, pick(...rare)])
export const step = (name, ...args) => fc.tuple(fc.constant(name), ...args)
export const app = mostly(0, 1, 1, 2)
export const appStep = (name, ...args) => step(name, app, ...args)
export const merged = (...parts) => fc.tuple(...parts).map((values) => Object.assign({}, ...values))
