// Bundles index.js into the file that the first argument names. With --exports, Metro resolves as it does from 0.82 on.
const path = require('path')
const Metro = require('metro')
const { getDefaultConfig, mergeConfig } = require('metro-config')
const { FileStore } = require('metro-cache')

async function bundle(out) {
  const config = mergeConfig(await getDefaultConfig(__dirname), {
    projectRoot: __dirname,
    watchFolders: [__dirname, path.join(__dirname, '../node_modules')],
    cacheStores: [new FileStore({ root: path.join(__dirname, 'cache') })],
    fileMapCacheDirectory: __dirname,
    maxWorkers: 1,
    reporter: { update() {} },
    // As @react-native/metro-config sets them.
    resolver: {
      resolverMainFields: ['react-native', 'browser', 'main'],
      unstable_conditionNames: ['require', 'import', 'react-native'],
      unstable_enablePackageExports: process.argv.includes('--exports'),
      useWatchman: false,
    },
  })
  await Metro.runBuild(config, { entry: 'index.js', platform: 'ios', dev: false, minify: false, out })
}

bundle(process.argv[2])
