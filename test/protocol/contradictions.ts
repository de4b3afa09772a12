const REGISTER = 'POST /o/client/register'
const TOKEN = 'POST /o/client/token'
const api = (method, path) => `${method} /api/v2/{serviceProvider}/${path}`
const PROFILE_FOR_CODE = api('GET', 'profiles/code/{code}')
const DEVICE_HEADERS = ['AP-Device-Identifier', 'X-Device-Info']

const text = { type: 'string' }
const header = (name, required = false) => ({ in: 'header', name, required })
const body = (type, schema) => ({ content: { [type]: { schema: { $ref: `#/components/schemas/${schema}` } } } })
const allow = (operation, ...names) => operation.parameters.push(...names.map((name) => header(name)))

/**
 * Each place where Adobe's OpenAPI files contradict Adobe's pages.
 *
 * Where a row has `amend`, the pages win, because their samples show real traffic, and `amend` makes the files agree.
 * `stricter` marks those where the pages ask for more than the files. In the other rows the files stand, and `reason`
 * says why.
 */
export const CONTRADICTIONS = [
  {
    files: 'The credentials for an access token go in the query.',
    pages: 'They go in a form, which also keeps the secret out of logs, with X-Device-Info.',
    amend({ operations, schemas }) {
      const properties = { client_id: text, client_secret: text, grant_type: { const: 'client_credentials' } }
      schemas.TokenRequest = { type: 'object', properties, required: Object.keys(properties) }
      operations[TOKEN].requestBody = body('application/x-www-form-urlencoded', 'TokenRequest')
      operations[TOKEN].parameters = [header('Content-Type', true), header('X-Device-Info', true)]
    },
  },
  {
    files: 'Registration needs redirect_uri.',
    pages: 'It is optional.',
    amend: ({ schemas }) => (schemas.ClientRegistrationRequest.required = ['software_statement']),
  },
  {
    files: 'A refused registration or access token has no body.',
    pages: 'It has an OAuth error.',
    amend({ operations, schemas }) {
      schemas.OAuthError = { type: 'object', properties: { error: text, error_description: text }, required: ['error'] }
      for (const name of [REGISTER, TOKEN]) operations[name].responses[400] = body('application/json', 'OAuthError')
    },
  },
  {
    files: 'The configuration takes no device headers.',
    pages: 'Both are optional.',
    amend: ({ operations }) => allow(operations[api('GET', 'configuration')], ...DEVICE_HEADERS),
  },
  {
    files: 'The three calls by code take no device headers.',
    pages: 'Their own pages list none either, but the checklist demands both on every request.',
    amend({ operations }) {
      for (const name of [PROFILE_FOR_CODE, api('GET', 'sessions/{code}'), api('POST', 'sessions/{code}')]) {
        allow(operations[name], ...DEVICE_HEADERS)
      }
    },
  },
  {
    files: "A code's profile takes no AP-TempPass-Identity.",
    pages: 'It does, and a sample refuses a promotional pass that lacks it.',
    amend: ({ operations }) => allow(operations[PROFILE_FOR_CODE], 'AP-TempPass-Identity'),
  },
  {
    files: 'The redirectUrl of a logout and the resources of a decision are optional.',
    pages: 'They are required, and each has an error code for when it is missing.',
    stricter: true,
    amend({ operations, schemas }) {
      operations[api('GET', 'logout/{mvpd}')].parameters.find(({ name }) => name === 'redirectUrl').required = true
      schemas.retrieveAuthorizeDecisionsForMvpdUsingPOST_request.required = ['resources']
    },
  },
  {
    files: 'Nothing answers 403.',
    pages: 'Many error codes have that status, and the samples of an ended pass show it at top level.',
    amend({ operations }) {
      for (const { responses } of Object.values(operations)) if (responses[401]) responses[403] = responses[401]
    },
  },
  {
    files: 'Nothing answers 429.',
    pages: 'Each call is throttled, with an HTML page.',
    amend({ operations }) {
      for (const { responses } of Object.values(operations)) responses[429] = { content: { 'text/html': {} } }
    },
  },
  {
    files: "A partner's profile comes with 200.",
    pages: 'A new one comes with 201.',
    amend({ operations }) {
      const { responses } = operations[api('POST', 'profiles/sso/{partner}')]
      responses[201] = responses[200]
    },
  },
  {
    files: 'The URL of a login answers in JSON.',
    pages: 'It is for a browser: a redirect has no body, and an error is an HTML page.',
    amend({ operations }) {
      const { responses } = operations['GET /api/v2/authenticate/{serviceProvider}/{code}']
      Object.assign(responses, { 302: {}, 400: { content: { 'text/html': {} } } })
    },
  },
  {
    files: "An error's message is an object.",
    pages: 'It is a string in each sample.',
    amend: ({ schemas }) => (schemas.Message = text),
  },
  {
    files: "An attribute's value is an object.",
    pages: 'The samples have strings, numbers and lists.',
    amend: ({ schemas }) => (schemas.UserMetadataResponse.properties.value = {}),
  },
  {
    files: 'The configuration has no device or clientType.',
    pages: 'The sample has both.',
    amend: ({ schemas }) => Object.assign(schemas.ConfigurationResponse.properties, { device: text, clientType: text }),
  },
  {
    files: 'A session has no authenticationRequest.',
    pages: "It carries the SAML request of Apple's single sign-on.",
    amend({ schemas }) {
      const properties = { type: text, request: text, attributesNames: { type: 'array', items: text } }
      schemas.SessionResponse.properties.authenticationRequest = { properties, required: Object.keys(properties) }
    },
  },
  {
    files: "No field of a session's device is null, and its address is an object.",
    pages: 'The samples have null for what is unknown, and a string for the address.',
    amend({ schemas }) {
      schemas.InetAddress = text
      for (const { properties } of [schemas.Device, schemas.Hardware, schemas.Display, schemas.Connection]) {
        for (const [name, schema] of Object.entries(properties))
          properties[name] = { anyOf: [schema, { type: 'null' }] }
      }
    },
  },
  {
    files: 'No call takes X-Forwarded-For or the header of a Roku, and registration and access tokens take no Accept.',
    pages: 'All three are optional.',
    reason: 'The client sends none of them.',
  },
  {
    files: 'A preauthorization takes AP-TempPass-Identity.',
    pages: 'Only an authorization does.',
    reason: 'A promotional pass belongs to its identity, so the client sends it with both.',
  },
  {
    files: 'The mvpd, domainName and redirectUrl of a session are optional.',
    pages: 'They are required, and yet a sample leaves out all three.',
    reason: 'A TV may leave the provider to the phone.',
  },
  {
    files: 'A session has a domainName.',
    pages: 'So do the requests, but two sample answers call it domain.',
    reason: 'The client sends domainName, and reads neither.',
  },
  {
    files: 'JSON is sent as application/json.',
    pages: 'The tables add a charset, and the sample requests do not.',
    reason: 'The files and the samples agree.',
  },
  {
    files: 'A logout may answer 302.',
    pages: 'It answers 200, with the URL to open.',
    reason: 'The sandbox never redirects there.',
  },
  {
    files: 'The configuration has no time or errorReporting, and its providers are inside the requestor.',
    pages: 'The table has all three at top level.',
    reason: "The page's own sample agrees with the files.",
  },
]
