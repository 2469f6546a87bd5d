// The com.example schemas, and a review.
import { readFileSync, readdirSync } from 'node:fs'

const folder = new URL('../../lexicons/', import.meta.url)
const strongRef = new URL('../../../shared/corpus/official/com/atproto/repo/strongRef.json', import.meta.url)
const files = readdirSync(folder).filter((name) => name.startsWith('com.example.'))

export const lexicons = [...files.map((name) => new URL(name, folder)), strongRef].map((file) =>
  JSON.parse(readFileSync(file, 'utf8')),
)

export const cid = 'bafkreihdwdcefgh4dqkjv67uzcmw7ojee6xedzdetojuzjevtenxquvyku'

export const review = (stars) => ({
  $type: 'com.example.review',
  text: '',
  stars,
  subject: { uri: 'at://a.test/com.example.book/1', cid },
  createdAt: '2025-01-01T00:00:00.000Z',
})
