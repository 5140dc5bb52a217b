BeforeAll {
    . "$PSScriptRoot/Support/Common.ps1"
    Import-Module $ModulePath

    # Ann and Bob may write the payroll through IT; Ann is also one of the contractors.
    function Import-Office([string] $Denial, [string[]] $Members = @(), [string] $Text = 'initially true') {
        $memberships = 'Member,Group', 'ann,IT', 'bob,IT', 'ann,contractors', "ann,`u{E9}quipe b" + $Members
        $grants = 'Subject,Right,Object,Effect', 'IT,write,payroll,Allow', $Denial
        $rows = @{ Membership = $memberships | ConvertFrom-Csv; Grant = @($grants | ConvertFrom-Csv) }
        Import-PolicyModel -Text $Text @rows 3>$null
    }

    function Get-Outcome($Model, [string] $Name, [string] $After) {
        (Invoke-PolicyQuery "is holds(s_$Name, a_write, o_payroll) $After" -Policy $Model).Outcome
    }
}

Describe 'A denial that misses by spelling' {
    It 'gives Error for <Denial>, and for nobody else' -ForEach @(
        @{ Denial = 'Contractors,write,payroll,Deny' }
        @{ Denial = '"contractors ",write,payroll,Deny' }
        @{ Denial = "contractors`u{200B},write,payroll,Deny" }
        @{ Denial = "`u{C9}quipe  B,write,payroll,Deny" }
        @{ Denial = "e`u{301}quipe b,write,payroll,Deny" }
        @{ Denial = 'contractors,Write,payroll,Deny' }
        @{ Denial = 'contractors,write,PAYROLL,Deny' }
        @{ Denial = 'Ann,write,payroll,Deny' }
        @{ Denial = 'outsiders,write,payroll,Deny'; Members = 'Contractors,outsiders' }
    ) {
        $model = Import-Office $Denial @($_['Members'] ?? @())

        Get-Outcome $model ann | Should -Be 'Error'
        Get-Outcome $model bob | Should -Be 'Allowed'
        (Get-PolicyAccess $model 3>$null).Subject | Should -Be 'bob'
    }

    It 'names both spellings, and warns once for a listing' {
        $model = Import-Office 'Contractors,write,payroll,Deny' 'bob,contractors'
        $decision = Invoke-PolicyQuery 'is holds(s_ann, a_write, o_payroll)' -Policy $model
        $facts = Get-PolicyAccess $model -AsFact -WarningVariable warnings 3>$null

        $decision.Reason | Should -BeLikeExactly 'S_contractors and s_Contractors differ*'
        $decision.Answer | Should -BeNullOrEmpty
        $facts.holds | Should -HaveCount 0
        $warnings | Should -HaveCount 1
    }

    It "is found between a row and the policy's text" {
        Get-Outcome (Import-Office -Text 'initially !holds(S_Contractors, a_write, o_payroll)') ann | Should -Be 'Error'
    }

    It 'is found in a negative condition' {
        $text = 'initially !elt(s_ann, S_Contractors);
            trans hire(vS) causes holds(vS, a_sign, o_deal) if !elt(vS, S_Contractors)'
        $model = Import-Office -Text $text

        (Invoke-PolicyQuery 'is !elt(s_ann, S_Contractors)' -Policy $model).Outcome | Should -Be 'Error'
        (Invoke-PolicyQuery 'is holds(s_ann, a_sign, o_deal) after hire(s_ann)' -Policy $model).Outcome |
            Should -Be 'Error'
    }

    It "is found in a step's argument" {
        $policy = 'initially elt(s_ann, S_IT) && elt(s_bob, S_IT) && holds(S_IT, a_write, o_payroll);
            trans leave(vS) causes !elt(vS, S_IT) if elt(vS, S_IT)'

        Get-Outcome $policy ann 'after leave(s"Ann")' | Should -Be 'Error'
        Get-Outcome $policy bob 'after leave(s"Ann")' | Should -Be 'Allowed'
        (Get-PolicyAccess $policy -After 'leave(s_Ann)' 3>$null).Subject | Should -Be 's_bob'
    }

    It 'survives the trip to a job' {
        $serializer = [Management.Automation.PSSerializer]
        $copy = $serializer::Deserialize($serializer::Serialize((Import-Office 'Contractors,write,payroll,Deny')))

        Get-Outcome $copy ann | Should -Be 'Error'
        Get-Outcome $copy bob | Should -Be 'Allowed'
    }

    It "leaves the names of a policy's text as they are" {
        $policy = 'initially holds(s_ann, a_write, o_payroll) && !holds(s"Ann", a_write, o_payroll)'
        Get-Outcome $policy ann | Should -Be 'Allowed'
    }

    It 'tells a user from the group of that name which it is in' {
        Get-Outcome (Import-Office 'it,write,payroll,Deny' 'it,IT') bob | Should -Be 'Allowed'
    }

    It 'grants nothing by the other reading' {
        Get-Outcome (Import-Office -Members 'cy,it') cy | Should -Be 'Denied'
    }
}

Describe 'Directory rows' {
    It 'refuse <Case>' -ForEach @(
        @{ Case = 'a damaged name'; Change = @{ Subject = "Jos`u{FFFD}" }; Message = '*damaged character*' }
        @{ Case = 'an invisible name'; Change = @{ Subject = "`u{200B}" }; Message = '*empty Subject*' }
        @{ Case = 'a second Effect'; Change = @{ 'Effect ' = 'Deny' }; Message = '*two different values*' }
        @{ Case = 'a padded denial elsewhere'; Change = @{ Type = "Deny`u{200B}" }; Message = '*mark denials*' }
    ) {
        $row = [ordered] @{ Subject = 'ann'; Right = 'read'; Object = 'wiki'; Effect = 'Allow' }
        $Change.GetEnumerator() | ForEach-Object { $row[$_.Key] = $_.Value }

        { Import-PolicyModel -Grant $row -ErrorAction Stop } | Should -Throw $Message
    }

    It 'pass over a blank row, and find a header behind an invisible character' {
        $members = "`u{FEFF}Kind,Member,Group", ',,', 'Object,payroll,secret' | ConvertFrom-Csv
        Invoke-PolicyQuery 'is elt(o_payroll, O_secret)' -Policy (Import-PolicyModel -Membership $members) |
            Should -BeTrue
    }
}
