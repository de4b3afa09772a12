import { StrictMode } from 'react'
import { createRoot } from 'react-dom/client'
import { BrowserRouter } from 'react-router'
import { createClient } from '../common/client.ts'
import { App } from './App.tsx'

createRoot(document.getElementById('app')!).render(
  <StrictMode>
    <BrowserRouter basename="/react/">
      <App tv={createClient(settings)} />
    </BrowserRouter>
  </StrictMode>,
)
