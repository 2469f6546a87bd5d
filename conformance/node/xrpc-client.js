// Calls the server at argv[2] with @atproto/xrpc, and prints what came back.
import { XrpcClient } from '@atproto/xrpc'
import { lexicons, review } from './example-app.js'

const client = new XrpcClient(process.argv[2], lexicons)
const add = (stars) =>
  client.call('com.example.addReview', {}, { review: review(stars) }).then(
    ({ data }) => data.cid,
    ({ status, error, message }) => `${status} ${error} ${message}`,
  )
const list = await client.call('com.example.listReviews', { tags: ['a b', 'é&'] })
const upload = await client.call('com.example.uploadCover', {}, new Uint8Array([0, 255]), { encoding: 'image/png' })
console.log([list.data.cursor, upload.data.cover.size, await add(5), await add(1), await add(9)].join('\n'))
