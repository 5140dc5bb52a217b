# From a directory export to tokens: each account gets a Biscuit that holds exactly its effective rights.
Import-Module TrustTools

$model = Import-PolicyModel -Membership (Import-Csv "$PSScriptRoot/groups.csv") -Grant (Import-Csv "$PSScriptRoot/grants.csv") -Text '
    trans join(vMember, vGroup) causes elt(vMember, vGroup)'

'If the contractor joined the backup operators:'
Compare-PolicyAccess $model -After 'join(s"CORP\contractor 7", S"CORP\Backup Operators")' | Out-String

$key = New-TrustKey
$authorizer = New-BiscuitAuthorizer -Datalog '
    // trusttools: request operation(string), resource(string)
    // trusttools: token user(string), holds(string, string, string)*
    allow if user($u), operation($right), resource($object), holds($u, $right, $object);'
foreach ($account in (Get-PolicyAccess $model).Subject | Select-Object -Unique) {
    $token = New-Biscuit -PrivateKey $key -ExpiresIn 8h -Datalog 'user({account});' -Parameter @{ account = $account } -Fact (Get-PolicyAccess $model -Subject $account -AsFact)
    $decision = Test-Biscuit $token -PublicKey $key.PublicKey -Authorizer $authorizer -Fact @{ operation = 'read'; resource = 'backups' }
    '{0} reads backups: {1}' -f $account, $decision.Outcome
}
