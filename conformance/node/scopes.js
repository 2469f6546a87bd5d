// Answers questions about scopes with @atproto/oauth-scopes. The argument is JSON, and so is the answer.
import { load } from './pds-packages.js'

const { IncludeScope, ScopePermissions, normalizeAtprotoOauthScope } = await load('oauth-scopes')
const { scope, questions, sets } = JSON.parse(process.argv[2])
const permissions = new ScopePermissions(scope)
const include = new IncludeScope('com.example.auth', 'did:web:a.test#api')
console.log(
  JSON.stringify({
    normalized: normalizeAtprotoOauthScope(scope),
    allowed: questions.map(([kind, question]) => permissions[`allows${kind}`](question)),
    granted: sets.map((set) => include.toPermissions(set).length > 0),
  }),
)
