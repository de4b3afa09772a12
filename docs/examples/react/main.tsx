import { StrictMode } from 'react'
import { createRoot } from 'react-dom/client'
import { createClient } from '../common/client.ts'
import { App } from './App.tsx'

const tv = createClient(settings)

createRoot(document.getElementById('app')!).render(
  <StrictMode>
    <App tv={tv} />
  </StrictMode>,
)
