// Signs service tokens with @atproto/xrpc-server on each curve, and gives its own verdict on each.
import { P256Keypair, Secp256k1Keypair } from '@atproto/crypto'
import { createServiceJwt, verifyJwt } from '@atproto/xrpc-server'

const [iss, aud, lxm] = process.argv.slice(2)
const now = Math.floor(Date.now() / 1000)

// The order of each curve's group.
const curves = [
  [Secp256k1Keypair, 0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141n],
  [P256Keypair, 0xffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551n],
]

// The same token, with the other of the two values of `s` that are valid.
function withHighS(token, order) {
  const [header, claims, signature] = token.split('.')
  const hex = Buffer.from(signature, 'base64url').toString('hex')
  const s = order - BigInt(`0x${hex.slice(64)}`)
  const changed = Buffer.from(hex.slice(0, 64) + s.toString(16).padStart(64, '0'), 'hex')
  return [header, claims, changed.toString('base64url')].join('.')
}

const accounts = []
for (const [Keypair, order] of curves) {
  const keypair = await Keypair.create()
  const sign = (changes) => createServiceJwt({ iss, aud, lxm, exp: now + 600, keypair, ...changes })
  const tokens = {
    good: await sign({}),
    highS: withHighS(await sign({}), order),
    expired: await sign({ exp: now - 1 }),
    audience: await sign({ aud: 'did:web:other.test' }),
    method: await sign({ lxm: 'com.example.other' }),
    noMethod: await sign({ lxm: null }),
    forged: await sign({ keypair: await Keypair.create() }),
  }
  const cases = []
  for (const [name, token] of Object.entries(tokens)) {
    const verdict = await verifyJwt(token, aud, lxm, async () => keypair.did()).then(
      (claims) => claims.iss,
      (error) => error.customErrorName,
    )
    cases.push({ name, token, verdict })
  }
  accounts.push({ key: keypair.did().slice('did:key:'.length), cases })
}
console.log(JSON.stringify(accounts))
