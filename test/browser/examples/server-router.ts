// Loaded by Vite, so that the router is the same copy that the app gets.
export { StaticRouter } from 'react-router'
