import { createContext, createElement, useContext, useEffect, useLayoutEffect } from 'react'
import type { ReactElement, ReactNode } from 'react'
import { requireClient, type Client } from '../ui/binding.ts'
import { attachToPage } from '../ui/page.ts'

/** The props of `AccessEnablerProvider`. */
export interface AccessEnablerProviderProps {
  /** Made once, outside any component. */
  client: Client
  requestorId: string
  children?: ReactNode
}

const ClientContext = createContext<Client | null>(null)

/** React 18 warns of a layout effect on a server, where no effect runs anyway. */
export const useEarlyEffect: typeof useEffect = typeof window === 'undefined' ? useEffect : useLayoutEffect

/** A parent's effects run after its children's, and a first child's run before its siblings'. So the launch is a child. */
function Launch({ client, requestorId }: AccessEnablerProviderProps): null {
  useEarlyEffect(() => attachToPage(client, { requestorId }), [client, requestorId])
  return null
}

/** Starts the client in the browser, keeps it in step with the page, and gives it to the hooks below. */
export function AccessEnablerProvider({ client, requestorId, children }: AccessEnablerProviderProps): ReactElement {
  return createElement(
    ClientContext.Provider,
    { value: client },
    createElement(Launch, { client, requestorId }),
    children,
  )
}

/** The provider's client. */
export const useAccessEnabler = (): Client => requireClient(useContext(ClientContext), '<AccessEnablerProvider>')
