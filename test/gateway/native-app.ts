/** One call to a gateway on loopback, as a native app makes it. */
export async function post(url, path, { secret, headers, ...body } = {}) {
  const response = await fetch(`${url}/v1/${path}`, {
    method: 'POST',
    headers: { ...headers, ...(secret && { Authorization: `Bearer ${secret}` }) },
    body: JSON.stringify(body),
  })
  return { status: response.status, ...(await response.json()) }
}

/** Makes a TV and signs it in, and gives the function that calls its routes. */
export async function signedInTv(url, sandbox) {
  const { secret } = await post(url, 'devices', { flow: 'second-screen' })
  const call = (route, body = {}, at = url) => post(at, `requestors/EXAMPLE/${route}`, { secret, ...body })
  sandbox.activate((await call('login', { providerId: 'cablevue' })).snapshot.code)
  await call('status')
  return Object.assign(call, { secret })
}
