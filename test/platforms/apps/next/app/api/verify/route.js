import { verifyMediaToken } from 'tve-enabler/tokens'

export async function POST(request) {
  const publicKey = await (await fetch(`${process.env.SANDBOX_URL}/sandbox/public-key.pem`)).text()
  const { status } = await verifyMediaToken(await request.text(), { publicKey, resource: 'news' })
  return new Response(status)
}
