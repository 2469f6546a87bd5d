// Bluesky's packages, in the versions that the real PDS uses.
import { realpathSync } from 'node:fs'

const folder = realpathSync(process.env.PDS_FOLDER)

// Keeps every connection and lookup on this machine.
await import(`${folder}/loopback.mjs`)

export const load = (name) => import(`${folder}/node_modules/@atproto/${name}/dist/index.js`)
