export { fileStorage } from '../adapters/storage/file.ts'
