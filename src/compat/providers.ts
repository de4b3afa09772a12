import type { Provider } from '../index.ts'
import type { AdobeProvider, MvpdConfig, RequestorOptions } from './types.ts'

const DEFAULT_WIDTH = 600
const DEFAULT_HEIGHT = 600

const pixels = (given: unknown, fallback: number): number => (Number(given) >= 1 ? Math.round(Number(given)) : fallback)

/** REST API v2 says nothing of iframes, so only the page's own `mvpdConfig` asks for one. */
export function toAdobeProvider(provider: Provider, { mvpdConfig }: RequestorOptions): AdobeProvider {
  const config: MvpdConfig = mvpdConfig?.[provider.id] ?? {}
  const popup = String(config.iFrameRequired) === 'true'
  const width = pixels(config.iFrameWidth, DEFAULT_WIDTH)
  const height = pixels(config.iFrameHeight, DEFAULT_HEIGHT)
  return {
    ID: provider.id,
    displayName: provider.displayName,
    logoURL: provider.logoUrl,
    tempPass: provider.isTempPass,
    iFrameRequired: popup,
    iFrameWidth: width,
    iFrameHeight: height,
    popup,
    width,
    height,
  }
}
