<script setup lang="ts">
import type { AccessEnabler } from 'tve-enabler'
import { onMounted, ref } from 'vue'
import { launch, play, RESOURCES } from '../common/client.ts'
import { canCancel, canSignIn, headline } from '../common/view.ts'
import { useSnapshot } from './use-snapshot.ts'

const { tv } = defineProps<{ tv: AccessEnabler }>()
const snapshot = useSnapshot(tv)
const outcome = ref('')
const show = (line: string) => (outcome.value = line)
onMounted(() => launch(tv, show))

async function onPlay(resource: string) {
  show('')
  show(await play(tv, resource))
}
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
    <button v-if="snapshot.status === 'failed'" @click="launch(tv, show)">Try again</button>
    <!-- Vue reports the rejection of a promise that a handler returns. `void` leaves failures to the snapshot. -->
    <button v-if="canSignIn(snapshot)" @click="void tv.getAuthentication()">Sign in</button>
    <button v-if="canCancel(snapshot)" @click="tv.setSelectedProvider(null)">Cancel</button>
    <button v-if="snapshot.status === 'signedIn'" @click="void tv.logout()">Sign out</button>
    <section>
      <h2>{{ snapshot.status === 'signedIn' ? 'Watch' : 'Sign in to watch' }}</h2>
      <button v-for="resource in RESOURCES" :key="resource" @click="onPlay(resource)">Play {{ resource }}</button>
      <p role="log">{{ outcome }}</p>
    </section>
  </main>
</template>
