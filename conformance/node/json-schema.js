// Holds converted schemas to JSON Schema 2020-12, with ajv in strict mode.
//   compile FOLDER         compiles every def of every file, and prints how many files there were
//   validate SCHEMA LINES  prints whether each line passes, as a JSON array
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import Ajv from 'ajv/dist/2020.js'
import addFormats from 'ajv-formats'

const limits = ['minLength', 'maxLength', 'minGraphemes', 'maxGraphemes']
const keywords = [...limits, 'format', 'accept', 'key'].map((name) => `x-${name}`)
const ajv = addFormats(new Ajv({ strict: true, keywords, inlineRefs: false, code: { optimize: false } }))

const read = (path) => JSON.parse(readFileSync(path, 'utf8'))
const [mode, first, second] = process.argv.slice(2)

if (mode === 'compile') {
  const names = readdirSync(first)
  for (const name of names) {
    const schema = read(join(first, name))
    ajv.addSchema(schema, name).getSchema(name)
    // Ajv compiles only what the root reaches.
    for (const key of Object.keys(schema.$defs)) {
      if (!ajv.getSchema(`${name}#/$defs/${key}`)) throw new Error(`${name}: cannot refer to ${key}`)
    }
  }
  console.log(names.length)
} else {
  const validate = ajv.compile(read(first))
  const lines = readFileSync(second, 'utf8').split('\n').filter(Boolean)
  console.log(JSON.stringify(lines.map((line) => validate(JSON.parse(line)))))
}
