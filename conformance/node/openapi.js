// Holds a file to the OpenAPI specification, resolves its refs, and prints its version and paths.
import { readFileSync } from 'node:fs'
import { Validator } from '@seriousme/openapi-schema-validator'

const document = JSON.parse(readFileSync(process.argv[2], 'utf8'))
const validator = new Validator()
const { valid, errors } = await validator.validate(document)
if (!valid) throw new Error(JSON.stringify(errors, null, 2))
validator.resolveRefs()
console.log(JSON.stringify({ version: validator.version, paths: Object.keys(document.paths) }))
