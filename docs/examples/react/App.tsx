import { Link, Route, Routes } from 'react-router'
import { AccessEnablerProvider, useGuide, type Client } from 'tve-enabler/react'
import { Account } from './Account.tsx'
import { Watch } from './Watch.tsx'

export const App = ({ tv }: { tv: Client }) => (
  <AccessEnablerProvider client={tv} requestorId="EXAMPLE">
    <main>
      <h1>Example TV</h1>
      <Account />
      <Routes>
        <Route index element={<Guide />} />
        <Route path="watch/:channel" element={<Watch />} />
      </Routes>
    </main>
  </AccessEnablerProvider>
)

const Guide = () => (
  <section>
    <nav aria-label="Channels">
      {useGuide(['news', 'movies', 'premium']).map(({ resource, access }) => (
        <Link
          key={resource}
          to={`/watch/${resource}`}
          title={access === 'locked' || access === 'signedOut' ? 'Locked' : ''}
        >
          Play {resource}
        </Link>
      ))}
    </nav>
  </section>
)
