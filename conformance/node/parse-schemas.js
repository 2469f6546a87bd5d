// Prints the name of each file in a folder that one of Bluesky's two parsers refuses.
import { readFileSync, readdirSync } from 'node:fs'
import { load } from './pds-packages.js'

const [{ lexiconDocumentSchema }, { isValidLexiconDoc }] = [await load('lex-document'), await load('lexicon')]
for (const name of readdirSync(process.argv[2])) {
  const document = JSON.parse(readFileSync(`${process.argv[2]}/${name}`, 'utf8'))
  if (!lexiconDocumentSchema.safeParse(document).success || !isValidLexiconDoc(document)) {
    console.log(name)
  }
}
