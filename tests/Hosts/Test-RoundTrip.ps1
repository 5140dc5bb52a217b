# Mints, narrows and verifies a token with each algorithm, and prints the outcomes on one line.
# It uses only what Constrained Language Mode permits, and leaves importing the module to the caller.
$ErrorActionPreference = 'Stop'

$outcomes = foreach ($algorithm in 'Ed25519', 'P256') {
    $key = New-TrustKey -Algorithm $algorithm
    $publicKey = Import-TrustKey -InputObject (Export-TrustKey -Key $key.PublicKey -Format Pem)
    $token = New-Biscuit -PrivateKey $key -Datalog 'user({name});' -Parameter @{ name = 'alice' } -ExpiresIn 1h |
        Add-BiscuitBlock -Datalog 'check if operation("read");'
    foreach ($operation in 'read', 'write') {
        $decision = Test-Biscuit -Token "$token" -PublicKey $publicKey -Fact @{ operation = $operation } -Authorizer 'allow if user("alice");'
        if ($decision) { "+$($decision.Outcome)" } else { "-$($decision.Outcome)" }
    }
}
$outcomes -join ' '
