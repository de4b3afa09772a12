import { refusedByVersion1 } from '../../storage/version-1.ts'

/** Apps get rolled back, so the first release must be able to read whatever is written. */
export function storedFormat(world) {
  world.on('stored', ({ key, value }) => {
    const [refused] = value ? refusedByVersion1(world.sandbox.baseUrl, key, value) : []
    world.demand(!refused, `The first release cannot read the record ${JSON.stringify(refused)}.`)
  })
}
