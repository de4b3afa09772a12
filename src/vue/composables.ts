import {
  getCurrentInstance,
  inject,
  onBeforeMount,
  onMounted,
  onUnmounted,
  provide,
  shallowRef,
  toValue,
  watch,
} from 'vue'
import type { InjectionKey, MaybeRefOrGetter, Ref } from 'vue'
import type { Clock } from '../../machines/domain/platform.ts'
import type { Snapshot } from '../../machines/domain/types.ts'
import { IDLE, requireClient, type Client } from '../ui/binding.ts'
import { watchCountdown } from '../ui/countdown.ts'
import { blankGuide, watchGuide, type GuideEntry } from '../ui/guide.ts'
import { attachToPage } from '../ui/page.ts'

const CLIENT: InjectionKey<Client> = Symbol('tve-enabler')
/** `inject` does not see what the same component provides. */
const provided = new WeakMap<object, Client>()

/** Runs `start` once the component is mounted, which a server's never is, and again when `source` changes. */
export function whileMounted<Input>(source: () => Input, start: (input: Input) => (() => void) | void): void {
  onMounted(() => {
    watch(source, (input, _, onCleanup) => onCleanup(start(input) ?? (() => {})), { immediate: true })
  })
}

/**
 * Starts the client in the browser, keeps it in step with the page, and gives it to the composables in this component
 * and below it. Call it in `setup`.
 */
export function provideAccessEnabler(client: Client, options: { requestorId: string }): void {
  const component = getCurrentInstance()
  if (component) provided.set(component, client)
  provide(CLIENT, client)
  let detach: (() => void) | undefined
  // Children are mounted before their parent, and may call the client as they are.
  onBeforeMount(() => void (detach = attachToPage(client, options)))
  onUnmounted(() => detach?.())
}

/** The provided client. */
export const useAccessEnabler = (): Client =>
  requireClient(provided.get(getCurrentInstance() ?? {}) ?? inject(CLIENT, null), 'provideAccessEnabler')

/** The client's snapshot. It is `idle` on a server and until the component is mounted. */
export function useSnapshot(): Readonly<Ref<Snapshot>> {
  const client = useAccessEnabler()
  const snapshot = shallowRef<Snapshot>(IDLE)
  whileMounted(
    () => client,
    () => client.subscribe((next) => (snapshot.value = next)),
  )
  return snapshot
}

/** A guide's padlocks, in the order asked. They follow each change of sign-in. */
export function useGuide(resources: MaybeRefOrGetter<readonly string[]>): Readonly<Ref<readonly GuideEntry[]>> {
  const client = useAccessEnabler()
  const entries = shallowRef<readonly GuideEntry[]>(blankGuide(toValue(resources)))
  whileMounted(
    () => JSON.stringify(toValue(resources)),
    () => watchGuide(client, [...toValue(resources)], (next) => (entries.value = next)),
  )
  return entries
}

/** The whole seconds left until an instant, such as a code's `expiresAt`. `undefined` without one, and on a server. */
export function useCountdown(
  until: MaybeRefOrGetter<number | undefined>,
  clock?: Clock,
): Readonly<Ref<number | undefined>> {
  const seconds = shallowRef<number>()
  whileMounted(
    () => toValue(until),
    (instant) => {
      seconds.value = undefined
      if (instant !== undefined) return watchCountdown(instant, (left) => (seconds.value = left), clock)
    },
  )
  return seconds
}
