BeforeAll {
    . "$PSScriptRoot/Support/Common.ps1"
    $shell = [powershell]::Create()
    $null = $shell.AddScript({
            param($Module, $Folder)
            Import-Module $Module
            Set-Location $Folder
            Set-Content a.policy 'initially holds(s_ann, a_read, o_logs) && elt(s"O''Neil; $(exit)", S_ops); trans join(vS) causes elt(vS, S_ops);'
            Set-Content broken.policy 'initially holds('
            Set-Content a.datalog '// trusttools: request operation("read" | "write"), port(integer)?, path:kind(string, bool)', '// trusttools: token user(string)', 'allow if user({name});'
            $authorizer = New-BiscuitAuthorizer -Path a.datalog -Parameter @{ name = 'ann' }
            Set-Content a.kn '# trusttools: request amount(integer), note(string)?', 'Authorizer: "POLICY"', 'Licensees: "ann"'
            $session = New-KeyNoteSession -PolicyPath a.kn
            $model = Import-PolicyModel -Path a.policy
            $program = Import-QcmProgram 'Staff = { 1 }; Suspended- = { 2 }; Other = {};'
        }).AddArgument($ModulePath).AddArgument($TestDrive).Invoke()
}

AfterAll { $shell.Dispose() }

Describe 'Tab completion' {
    It 'completes <Line>' -ForEach @(
        @{ Line = 'New-TrustKey -Algorithm P'; Offers = 'P256' }
        @{ Line = 'Export-TrustKey -Format j'; Offers = 'Jwk' }
        @{ Line = 'Export-TrustGraph -Format d'; Offers = 'Dot' }
        @{ Line = 'Add-KeyNoteSignature -Algorithm sig-rsa-sha1-h'; Offers = 'sig-rsa-sha1-hex' }
        @{ Line = 'Test-KeyNoteCompliance -SignaturePolicy m'; Offers = 'Modern' }
        @{ Line = 'Test-KeyNoteSignature -SignaturePolicy l'; Offers = 'Legacy' }
        @{ Line = 'Test-KeyNoteCompliance -Values no, log, yes -Minimum l'; Offers = 'log' }
        @{ Line = 'Assert-TrustDenied -Outcome '; Offers = 'Denied', 'Error', 'Invalid', 'Revoked' }
        @{ Line = 'Invoke-TrustAnalyzer -ExcludeRule QcmCy'; Offers = 'QcmCycle' }
        @{ Line = 'Get-PolicyAccess -Policy $model -Right '; Offers = 'a_read' }
        @{ Line = '$model | Get-PolicyAccess -Object o'; Offers = 'o_logs' }
        @{ Line = 'Get-PolicyAccess -PolicyPath a.policy -Subject s'; Offers = 's_ann', 'S_ops' }
        @{ Line = 'Get-PolicyAccess $model -Subject O'; Offers = "'O''Neil; `$(exit)'" }
        @{ Line = 'Compare-PolicyAccess $model -After j'; Offers = 'join' }
        @{ Line = "Invoke-PolicyQuery -Policy `$model -Query 'is holds(s_ann, a_"; Offers = "'is holds(s_ann, a_read'" }
        @{ Line = "Find-PolicySequence `$model -Goal 'holds(s_a"; Offers = "'holds(s_ann'" }
        @{ Line = 'Test-QcmMember 1 -Program $program -Set S'; Offers = 'Staff', 'Suspended-' }
        @{ Line = '$program | Start-QcmServer -Export O'; Offers = 'Other' }
        @{ Line = 'Test-Biscuit -AuthorizerPath a.datalog -Fact '; Offers = "@{ operation = ''; 'path:kind' = , ('', '') }", "@{ operation = ''; port = ''; 'path:kind' = , ('', '') }" }
        @{ Line = 'Test-Biscuit -Authorizer $authorizer -Fact po'; Offers = "@{ port = '' }" }
        @{ Line = 'Test-Biscuit -Authorizer $authorizer -Fact u'; Offers = @() }
        @{ Line = "Invoke-BiscuitQuery -Authorizer '// trusttools: request a(string)' -Fact "; Offers = "@{ a = '' }" }
        @{ Line = 'Test-KeyNoteCompliance -PolicyPath a.kn -Attribute '; Offers = "@{ amount = '' }", "@{ amount = ''; note = '' }" }
        @{ Line = 'Test-KeyNoteCompliance -Session $session -Attribute N'; Offers = "@{ note = '' }" }
        @{ Line = 'Get-PolicyAccess -PolicyPath broken.policy -Subject s'; Offers = @() }
    ) {
        $shell.Commands.Clear()
        [Management.Automation.CommandCompletion]::CompleteInput($Line, $Line.Length, $null, $shell).CompletionMatches.CompletionText -join '|' | Should -BeExactly ($Offers -join '|')
    }
}
