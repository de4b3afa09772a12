// Bundles a file into dist with no loader and no setting, and prints webpack's complaints and the modules that it kept.
const webpack = require('webpack')

const [entry, mode] = process.argv.slice(2)
webpack({ entry: `./${entry}`, mode, output: { filename: entry } }, (error, stats) => {
  if (error) throw error
  const { errors, warnings, modules } = stats.toJson({ source: false, maxModules: Infinity })
  const kept = modules.filter(({ chunks }) => chunks.length).flatMap((module) => module.modules ?? module)
  console.log(JSON.stringify({ errors, warnings, kept: kept.map(({ name }) => name) }))
})
