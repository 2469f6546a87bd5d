// Fetches a schema with the resolver of @atproto/lex, which checks its signature, and prints its CID.
import { load } from './pds-packages.js'

const { LexResolver } = await load('lex-resolver')
const [plcDirectoryUrl, nsid] = process.argv.slice(2)
const { cid } = await new LexResolver({ plcDirectoryUrl }).get(nsid)
console.log(cid.toString())
