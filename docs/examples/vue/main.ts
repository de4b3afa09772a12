import { createApp } from 'vue'
import { createClient } from '../common/client.ts'
import App from './App.vue'

createApp(App, { tv: createClient(settings) }).mount('#app')
