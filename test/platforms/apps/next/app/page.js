import { Watch } from './watch'

export const dynamic = 'force-dynamic'

export default async function Page() {
  const baseUrl = process.env.SANDBOX_URL
  const softwareStatement = await (await fetch(`${baseUrl}/sandbox/software-statement.txt`)).text()
  return <Watch settings={{ baseUrl, softwareStatement }} />
}
