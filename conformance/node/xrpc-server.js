// Serves com.example with @atproto/xrpc-server on loopback. It prints its port, and ends with its input.
import { InvalidRequestError, createServer } from '@atproto/xrpc-server'
import express from 'express'
import { cid, lexicons, review } from './example-app.js'

const json = (body) => ({ encoding: 'application/json', body })
const server = createServer(lexicons, { validateResponse: false })
server.method('com.example.listReviews', ({ params }) => json({ reviews: [review(3)], cursor: `${params.tags.join('|')} ${params.limit}` }))
server.method('com.example.addReview', ({ input }) => {
  if (input.body.review.stars === 1) throw new InvalidRequestError('once is enough', 'AlreadyReviewed')
  return json({ cid })
})
server.method('com.example.uploadCover', async ({ input }) => {
  const size = Buffer.concat(await input.body.toArray()).length
  return json({ cover: { $type: 'blob', ref: { $link: cid }, mimeType: input.encoding, size } })
})

// Three messages to a connection, which is then cut with no close frame.
let newest
server.streamMethod('com.example.subscribeReviews', async function* ({ params }) {
  const socket = newest
  const from = params.cursor ?? 0
  for (let seq = from + 1; seq <= from + 3; seq++) yield { $type: '#added', seq, review: review(3) }
  socket.end()
  await new Promise((resolve) => socket.once('close', resolve))
})

const http = express().use(server.router).listen(0, '127.0.0.1', () => console.log(http.address().port))
http.on('connection', (socket) => (newest = socket))
process.stdin.on('end', () => process.exit()).resume()
