<script lang="ts">
  import { onMount } from 'svelte'
  import type { AccessEnabler } from 'tve-enabler'
  import { launch, play, RESOURCES } from '../common/client.ts'
  import { canCancel, canSignIn, headline } from '../common/view.ts'

  // The client keeps Svelte's store contract, so `$tv` is its snapshot.
  const { tv }: { tv: AccessEnabler } = $props()
  let outcome = $state('')
  const show = (line: string) => (outcome = line)
  onMount(() => launch(tv, show))

  async function onPlay(resource: string) {
    show('')
    show(await play(tv, resource))
  }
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
  {#if $tv.status === 'failed'}<button onclick={() => launch(tv, show)}>Try again</button>{/if}
  {#if canSignIn($tv)}<button onclick={() => tv.getAuthentication()}>Sign in</button>{/if}
  {#if canCancel($tv)}<button onclick={() => tv.setSelectedProvider(null)}>Cancel</button>{/if}
  {#if $tv.status === 'signedIn'}<button onclick={() => tv.logout()}>Sign out</button>{/if}
  <section>
    <h2>{$tv.status === 'signedIn' ? 'Watch' : 'Sign in to watch'}</h2>
    {#each RESOURCES as resource (resource)}
      <button onclick={() => onPlay(resource)}>Play {resource}</button>
    {/each}
    <p role="log">{outcome}</p>
  </section>
</main>
