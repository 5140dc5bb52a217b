# Does the main job of each system, and prints a line of outcomes for each.
# It uses only what Constrained Language Mode permits, and leaves importing the module to the caller.
param([Parameter(Mandatory)] [string] $Folder)

$ErrorActionPreference = 'Stop'
function Show([string] $System, [object[]] $Decisions) {
    "${System}: $($Decisions | ForEach-Object { if ($_) { "+$($_.Outcome)" } else { "-$($_.Outcome)" } })"
}

$key = New-TrustKey
$token = New-Biscuit -PrivateKey $key -Datalog 'user({name});' -Parameter @{ name = 'alice' } -ExpiresIn 1h | Add-BiscuitBlock -Datalog 'check if operation("read");'
$ask = @{ PublicKey = $key.PublicKey; Authorizer = 'allow if user("alice");' }
Show Biscuit ('read', 'write' | ForEach-Object { Test-Biscuit "$token" @ask -Fact @{ operation = $_ } })

$policy = New-KeyNoteAssertion -Authorizer POLICY -Licensees $key.PublicKey -Conditions '@amount < 100;'
$credential = New-KeyNoteAssertion -PrivateKey $key -Licensees clerk -Conditions 'action ~= "^pay";'
Show KeyNote (50, 500 | ForEach-Object { Test-KeyNoteCompliance -Policy $policy -Assertion "$credential" -Requester clerk -Attribute @{ action = 'pay'; amount = $_ } })

$model = Import-PolicyModel 'initially holds(S_ops, a_read, o_logs); trans join(vS) causes elt(vS, S_ops);'
Show Policy ('is holds(s_ann, a_read, o_logs) after join(s_ann)', 'is holds(s_ann, a_read, o_logs)' | Invoke-PolicyQuery -Policy $model)

$server = Start-QcmServer 'Staff = { "ann" };' -PrivateKey $key -Export Staff
try { Show QCM ('ann', 'eve' | Test-QcmMember -Set 'HR$Staff' -Principal @{ HR = $key.PublicKey } -Peer @{ HR = $server.Uri } -Timeout 2m) }
finally { Stop-QcmServer $server }

$store = Join-Path $Folder 'revoked.db'
$null = $token | Revoke-TrustCredential -Store $store -WarningAction Ignore -Reason 'lost'
$null = Publish-TrustRevocationList -Store $store -PrivateKey $key -Path (Join-Path $Folder 'list') -ExpiresIn 1h
$list = Import-TrustRevocationList -Path (Join-Path $Folder 'list') -PublicKey $key.PublicKey
$other = New-Biscuit -PrivateKey $key -Fact @{ user = 'alice' }
Show Revocation ($store, $list | ForEach-Object { $other, $token | Test-Biscuit @ask -Fact @{ operation = 'read' } -Revocation $_ })
