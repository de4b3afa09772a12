export { installAccessEnabler } from './install.ts'
export type {
  AdobeAccessEnabler,
  AdobeCallbacks,
  AdobeErrorEvent,
  AdobeGlobals,
  AdobeProvider,
  CompatOptions,
  MvpdConfig,
  PreauthorizeCallback,
  PreauthorizeRequest,
  PreauthorizeRequestBuilder,
  PreauthorizeResponse,
  PreauthorizeStatus,
  RequestorOptions,
} from './types.ts'
