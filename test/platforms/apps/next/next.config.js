// By default a build asks the npm registry about upgrades.
module.exports = { experimental: { cpus: 1, agentUpgrade: false } }
