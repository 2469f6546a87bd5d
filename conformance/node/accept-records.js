// Loads the documents in a JSON file with @atproto/lexicon, and validates its records.
import { readFileSync } from 'node:fs'
import { Lexicons, jsonToLex, parseLexiconDoc } from '@atproto/lexicon'

const { documents, records } = JSON.parse(readFileSync(process.argv[2], 'utf8'))
const lexicons = new Lexicons(documents.map((document) => parseLexiconDoc(document)))
for (const record of records) {
  lexicons.assertValidRecord(record.$type, jsonToLex(record))
}
console.log(`${records.length} records accepted`)
