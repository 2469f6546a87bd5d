// Validates sample records with @atproto/lexicon, and prints the first refusal of each collection.
// The documents are not parsed first, since the parser refuses some that the validator handles.
import { readFileSync } from 'node:fs'
import { Lexicons, jsonToLex } from '@atproto/lexicon'

const { documents, collections } = JSON.parse(readFileSync(process.argv[2], 'utf8'))
const lexicons = new Lexicons(documents)
for (const [collection, records] of Object.entries(collections)) {
  try {
    for (const record of records) {
      lexicons.assertValidRecord(collection, jsonToLex(record))
    }
  } catch (error) {
    console.log(`${collection}: ${error.message}`)
  }
}
console.log(`${Object.keys(collections).length} collections tried`)
