<script setup lang="ts">
import { provideAccessEnabler, useGuide, usePlayback, useSnapshot, type Client } from 'tve-enabler/vue'
import { ref } from 'vue'
import { canCancel, canSignIn, CHANNELS, describeToken, headline } from '../common/view.ts'
import { isLocked, notice, progress, REQUESTOR } from '../common/view.ts'

const { tv } = defineProps<{ tv: Client }>()
const token = ref('')
provideAccessEnabler(tv, { requestorId: REQUESTOR })
const snapshot = useSnapshot()
const guide = useGuide(CHANNELS)
const playback = usePlayback({ onAuthorization: (permit) => (token.value = describeToken(permit)) })
</script>

<template>
  <main :data-status="snapshot.status">
    <h1>Example TV</h1>
    <p role="status">{{ headline(snapshot) }}</p>
    <ul v-if="snapshot.status === 'choosingProvider'">
      <li v-for="{ id, displayName } in snapshot.providers" :key="id">
        <button @click="tv.setSelectedProvider(id)">{{ displayName }}</button>
      </li>
    </ul>
    <code v-if="snapshot.status === 'awaitingSecondScreen'">{{ snapshot.code }}</code>
    <!-- Vue reports the rejection of a promise that a handler returns. `void` leaves failures to the snapshot. -->
    <button v-if="snapshot.status === 'failed'" @click="void tv.setRequestor(REQUESTOR)">Try again</button>
    <button v-if="canSignIn(snapshot)" @click="void tv.getAuthentication()">Sign in</button>
    <button v-if="canCancel(snapshot)" @click="tv.setSelectedProvider(null)">Cancel</button>
    <button v-if="snapshot.status === 'signedIn'" @click="void tv.logout()">Sign out</button>
    <p role="alert">{{ notice(snapshot, playback) }}</p>
    <section>
      <nav aria-label="Channels">
        <button
          v-for="entry in guide"
          :key="entry.resource"
          :title="isLocked(entry) ? 'Locked' : ''"
          @click="playback.play(entry.resource)"
        >
          Play {{ entry.resource }}
        </button>
      </nav>
      <p role="log">{{ progress(playback) }}</p>
      <output v-if="playback.playing">{{ token }}</output>
    </section>
  </main>
</template>
