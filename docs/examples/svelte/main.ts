import { mount } from 'svelte'
import { createClient } from '../common/client.ts'
import App from './App.svelte'

mount(App, { target: document.getElementById('app')!, props: { tv: createClient(settings) } })
