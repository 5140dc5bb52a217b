# A backup runbook in miniature: issue a token, narrow it, and guard two requests with it.
Import-Module TrustTools

$key = New-TrustKey
$token = New-Biscuit -PrivateKey $key -ExpiresIn 8h -Parameter @{ user = 'backup-operator' } -Datalog '
    user({user});
    right("backups", "read");
    right("backups", "write");'

# The holder needs no key to hand a weaker token to a job that only reads.
$readOnly = $token | Add-BiscuitBlock -Datalog 'check if operation("read");'

'Issued and narrowed:'
$readOnly.Blocks | Out-String

# The service that guards the backups knows only the public key.
$authorizer = New-BiscuitAuthorizer -Datalog '
    // trusttools: request resource(string), operation("read" | "write")
    // trusttools: token user(string), right(string, string)*
    allow if resource($r), operation($o), right($r, $o);'
foreach ($operation in 'read', 'write') {
    $decision = Test-Biscuit "Bearer $readOnly" -PublicKey $key.PublicKey -Authorizer $authorizer -Fact @{ resource = 'backups'; operation = $operation }
    '{0,-5} backups: {1} - {2}' -f $operation, $decision.Outcome, $decision.Reason
}
