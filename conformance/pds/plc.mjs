// The PLC directory and a DNS server that has only TXT records. The directory is in memory, so it
// runs apart from the PDS, which tests restart.
import './loopback.mjs'
import dgram from 'node:dgram'
import fs from 'node:fs'
import plc from '@did-plc/server'

const HEADER_LENGTH = 12

/**
 * The name that a query asks about, and its question as bytes.
 * @param {Buffer} query
 */
function readQuestion(query) {
  const labels = []
  let at = HEADER_LENGTH
  while (query[at]) {
    const end = at + 1 + query[at]
    labels.push(query.toString('latin1', at + 1, end))
    at = end
  }
  // A zero ends the name. The type and the class follow, in two bytes each.
  return { name: labels.join('.'), question: query.subarray(HEADER_LENGTH, at + 5) }
}

/**
 * The reply to a query, from `data/dns.json`.
 * @param {Buffer} query
 */
function reply(query) {
  const { name, question } = readQuestion(query)
  const zone = fs.existsSync('data/dns.json') ? JSON.parse(fs.readFileSync('data/dns.json')) : {}
  const text = zone[name]
  console.log('dns', name, text)

  const id = query.subarray(0, 2)
  if (!text) {
    const noSuchName = Buffer.from([0x81, 0x83, 0, 1, 0, 0, 0, 0, 0, 0])
    return Buffer.concat([id, noSuchName, question])
  }
  const oneAnswer = Buffer.from([0x81, 0x80, 0, 1, 0, 1, 0, 0, 0, 0])
  // The question's name, TXT, IN, five seconds to live, and the lengths of the data and the text.
  const record = Buffer.from([0xc0, HEADER_LENGTH, 0, 16, 0, 1, 0, 0, 0, 5, 0, text.length + 1, text.length])
  return Buffer.concat([id, oneAnswer, question, record, Buffer.from(text)])
}

await plc.PlcServer.create({ db: plc.Database.mock(), port: 2582 }).start()
const socket = dgram.createSocket('udp4')
socket.on('message', (query, sender) => socket.send(reply(query), sender.port, sender.address))
socket.bind(2553, '127.0.0.1')
