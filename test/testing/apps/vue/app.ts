import { viewerMessage } from 'tve-enabler/ui'
import { provideAccessEnabler, useGuide, usePlayback, useSnapshot } from 'tve-enabler/vue'
import { computed, createApp, shallowRef, watch } from 'vue'

const CHANNELS = ['news', 'movies', 'premium']

const template = `
  <p v-if="snapshot.status === 'failed'" role="alert">We cannot start. <button @click="retry">Try again</button></p>
  <section v-else-if="snapshot.status === 'choosingProvider'">
    <h2>Choose your provider</h2>
    <button v-for="{ id, displayName } in snapshot.providers" @click="tv.setSelectedProvider(id)">{{ displayName }}</button>
    <button @click="tv.setSelectedProvider(null)">Cancel</button>
  </section>
  <main v-else>
    <template v-if="isSignedIn">
      Watching with {{ snapshot.provider?.displayName }}
      <button @click="changeProvider">Change provider</button>
      <button @click="tv.logout()">Sign out</button>
    </template>
    <button v-else-if="snapshot.status === 'signedOut'" @click="void tv.getAuthentication()">Sign in</button>
    <ul>
      <li v-for="channel in guide" :data-channel="channel.resource">
        <button @click="playback.play(channel.resource)">Play {{ channel.resource }}</button>
        {{ channel.access === 'locked' || channel.access === 'signedOut' ? '🔒' : '' }}
      </li>
    </ul>
    <button v-if="stream || playback.status === 'authorizing'" @click="playback.stop()">Stop</button>
    <progress v-if="isBusy" />
    <p v-for="message in messages" role="alert">{{ message }}</p>
  </main>
  <video v-if="stream" :title="stream.resource" :src="stream.mediaToken" />`

/** A page on the package's composables. Returns the function that unmounts it. */
export function mountApp(root, tv, clock) {
  function setup() {
    provideAccessEnabler(tv, { requestorId: 'EXAMPLE' })
    const snapshot = useSnapshot()
    const guide = useGuide(CHANNELS)
    const stream = shallowRef(null)
    const playback = usePlayback({
      clock,
      onAuthorization(authorization, { signal }) {
        stream.value = authorization
        signal.onabort = () => stream.value === authorization && (stream.value = null)
      },
    })

    watch(snapshot, ({ status, url }) => {
      if (status === 'navigating') location.assign(url)
      if (status === 'signingOut' && url) location.assign(url)
    })

    return {
      tv,
      snapshot,
      guide,
      stream,
      playback,
      isSignedIn: computed(() => snapshot.value.status === 'signedIn'),
      isBusy: computed(
        () => ['initializing', 'signingIn'].includes(snapshot.value.status) || playback.value.status === 'authorizing',
      ),
      messages: computed(() =>
        [viewerMessage(snapshot.value.error), viewerMessage(playback.value.error)].filter(Boolean),
      ),
      retry: () => void tv.setRequestor('EXAMPLE'),
      changeProvider() {
        tv.setSelectedProvider(null)
        tv.getAuthentication({ force: true })
      },
    }
  }
  const app = createApp({ template, setup })
  app.mount(root)
  return app.unmount
}
