# KeyNote: which IPsec proposals would this isakmpd.policy accept?
param([string] $Path = "$PSScriptRoot/isakmpd.policy", [string] $Passphrase = 'example-only')
Import-Module TrustTools

# isakmpd submits a passphrase as three requesters: in clear, and under both hashes.
$bytes = [Text.Encoding]::UTF8.GetBytes($Passphrase)
$requesters = @(
    "passphrase:$Passphrase"
    'passphrase-md5-hex:' + [Convert]::ToHexString([Security.Cryptography.MD5]::HashData($bytes)).ToLowerInvariant()
    'passphrase-sha1-hex:' + [Convert]::ToHexString([Security.Cryptography.SHA1]::HashData($bytes)).ToLowerInvariant()
)

$proposals = @'
esp_enc_alg,esp_key_length,pfs,remote_negotiation_address
aes,256,yes,192.000.002.010
3des,192,yes,192.000.002.010
aes,256,yes,198.051.100.007
'@ | ConvertFrom-Csv

$proposals | Test-KeyNoteCompliance -PolicyPath $Path -Requester $requesters -Attribute @{ app_domain = 'IPsec policy'; esp_present = 'yes' }
