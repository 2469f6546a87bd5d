// The com.example schemas, and a review.
import { readFileSync, readdirSync } from 'node:fs'

const folder = new URL('../../lexicons/', import.meta.url)
const strongRef = `${process.env.LEXICON_CORPUS}/official/com/atproto/repo/strongRef.json`
const files = readdirSync(folder).filter((name) => name.startsWith('com.example.'))

export const lexicons = [...files.map((name) => new URL(name, folder)), strongRef].map((file) =>
  JSON.parse(readFileSync(file, 'utf8')),
)

// The package cannot follow a ref to a record, so it is given the record's object.
const { defs } = lexicons.find(({ id }) => id === 'com.example.review')
defs.main = defs.main.record

// Nor does its server take a family of MIME types.
lexicons.find(({ id }) => id === 'com.example.uploadCover').defs.main.input.encoding = '*/*'

export const cid = 'bafkreihdwdcefgh4dqkjv67uzcmw7ojee6xedzdetojuzjevtenxquvyku'

export const review = (stars) => ({
  $type: 'com.example.review',
  text: '',
  stars,
  subject: { uri: 'at://a.test/com.example.book/1', cid },
  createdAt: '2025-01-01T00:00:00.000Z',
})
