<script lang="ts">
  import { onDestroy, onMount } from 'svelte'
  import { readable } from 'svelte/store'
  import { createPlayback } from 'tve-enabler/playback'
  import { attachToPage, watchGuide, type GuideEntry } from 'tve-enabler/ui'
  import type { createClient } from '../common/client.ts'
  import { canCancel, canSignIn, CHANNELS, describeToken, headline } from '../common/view.ts'
  import { isLocked, notice, progress, REQUESTOR } from '../common/view.ts'

  // The client and the playback keep Svelte's store contract, so `$tv` and `$playback` are their snapshots.
  const { tv }: { tv: ReturnType<typeof createClient> } = $props()
  let token = $state('')
  // svelte-ignore state_referenced_locally
  const playback = createPlayback(tv, { onAuthorization: (permit) => (token = describeToken(permit)) })
  const guide = readable<readonly GuideEntry[]>([], (set) => watchGuide(tv, CHANNELS, set))
  onMount(() => attachToPage(tv, { requestorId: REQUESTOR }))
  onDestroy(playback.dispose)
</script>

<main data-status={$tv.status}>
  <h1>Example TV</h1>
  <p role="status">{headline($tv)}</p>
  {#if $tv.status === 'choosingProvider'}
    <ul>
      {#each $tv.providers as { id, displayName } (id)}
        <li><button onclick={() => tv.setSelectedProvider(id)}>{displayName}</button></li>
      {/each}
    </ul>
  {/if}
  {#if $tv.status === 'awaitingSecondScreen'}<code>{$tv.code}</code>{/if}
  {#if $tv.status === 'failed'}<button onclick={() => tv.setRequestor(REQUESTOR)}>Try again</button>{/if}
  {#if canSignIn($tv)}<button onclick={() => tv.getAuthentication()}>Sign in</button>{/if}
  {#if canCancel($tv)}<button onclick={() => tv.setSelectedProvider(null)}>Cancel</button>{/if}
  {#if $tv.status === 'signedIn'}<button onclick={() => tv.logout()}>Sign out</button>{/if}
  <p role="alert">{notice($tv, $playback)}</p>
  <section>
    <nav aria-label="Channels">
      {#each $guide as entry (entry.resource)}
        <button title={isLocked(entry) ? 'Locked' : ''} onclick={() => playback.play(entry.resource)}>Play {entry.resource}</button>
      {/each}
    </nav>
    <p role="log">{progress($playback)}</p>
    {#if $playback.playing}<output>{token}</output>{/if}
  </section>
</main>
