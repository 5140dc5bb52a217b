BeforeAll {
    Import-Module TrustTools
    Register-TrustAssertion
    $policy = Import-PolicyModel -Path "$PSScriptRoot/../policies/wiki.policy"
}

Describe 'Wiki' {
    It 'opens to <Case>' -ForEach @(
        @{ Case = 'a developer'; Query = 'holds(s_developer, a_read, o_wiki)' }
        @{ Case = 'a cleared applicant once hired'; Query = 'holds(s_applicant, a_read, o_wiki) after hire(s_applicant)' }
    ) {
        Invoke-PolicyQuery $Query -Policy $policy | Should -BeAllowed
    }

    It 'is closed to <Case>' -ForEach @(
        @{ Case = 'an uncleared hire'; Query = 'holds(s_stranger, a_read, o_wiki) after hire(s_stranger)' }
        @{ Case = 'a suspended developer'; Query = 'holds(s_developer, a_read, o_wiki) after suspend(s_developer)' }
    ) {
        Invoke-PolicyQuery $Query -Policy $policy | Should -BeDenied
    }
}
