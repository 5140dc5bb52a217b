BeforeAll {
    Import-Module TrustTools
    Register-TrustAssertion

    # A key made for the test stands in for HR's.
    $hr = New-TrustKey
    $program = Import-QcmProgram -Path "$PSScriptRoot/../policies/doors.qcm" -Principal @{ HR = $hr.PublicKey }
    $staff = New-QcmCertificate -PrivateKey $hr -Statement 'Staff+ >= { "badge-1", "badge-2" }' -Time '2030-06-01' -ExpiresIn 30d

    function Test-Badge([string] $Badge, [string] $Time) {
        Test-QcmMember $Badge MayEnter -Program $program -Certificate $staff -Offline -Time $Time
    }
}

Describe 'Doors' {
    It 'open to <Case>' -ForEach @(
        @{ Case = 'staff'; Badge = 'badge-1' }
        @{ Case = 'a contractor'; Badge = 'badge-9' }
    ) {
        Test-Badge $Badge '2030-06-15' | Should -BeAllowed
    }

    It 'stay shut to <Case>' -ForEach @(
        @{ Case = 'a lost badge'; Badge = 'badge-2'; Time = '2030-06-15'; Reason = 'LostBadges-' }
        @{ Case = 'an expired certificate'; Badge = 'badge-1'; Time = '2030-08-01'; Reason = 'expired' }
    ) {
        Test-Badge $Badge $Time | Should -BeDenied -Reason $Reason
    }
}
