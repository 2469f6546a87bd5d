// Validates sample records with @atproto/lexicon, and prints the first refusal of each collection.
// The documents are not parsed first, since the parser refuses some that the validator handles.
import { readFileSync } from 'node:fs'
import { Lexicons, jsonToLex } from '@atproto/lexicon'

const { documents, collections } = JSON.parse(readFileSync(process.argv[2], 'utf8'))

// The validator cannot follow a ref to a record, so such a ref is pointed at a copy of its object.
const recordTypes = new Set()
for (const { id, defs } of documents) {
  if (defs.main?.type === 'record') {
    recordTypes.add(id)
    defs.objectOfRecord = defs.main.record
  }
}
const redirect = (key, value) => {
  const id = key === 'ref' && typeof value === 'string' ? value.replace(/#main$/, '') : undefined
  return recordTypes.has(id) ? `${id}#objectOfRecord` : value
}
const lexicons = new Lexicons(JSON.parse(JSON.stringify(documents, redirect)))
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
