BeforeDiscovery {
    . "$PSScriptRoot/Support/Common.ps1"
    $commands = (Import-Module $ModulePath -PassThru).ExportedCmdlets.Keys | ForEach-Object { @{ Command = $_ } }
    $topics = Get-ChildItem "$RepositoryRoot/docs/*.md" | ForEach-Object {
        @{ Topic = "about_TrustTools_$($_.BaseName)" -replace '_overview$'; Path = $_.FullName }
    }
    # Taken from Get-Help, so that what runs is what a user would copy.
    $examples = foreach ($case in $commands) {
        foreach ($example in (Get-Help $case.Command).examples.example) {
            @{ Command = $case.Command; Title = $example.title.Trim('-', ' '); Code = $example.code }
        }
    }
}

BeforeAll {
    . "$PSScriptRoot/Support/Common.ps1"
    . "$RepositoryRoot/build/Help/Markdown.ps1"
    $module = Import-Module $ModulePath -PassThru
}

Describe 'Help for <Command>' -ForEach $commands {
    BeforeAll {
        $help = Get-Help $Command -Full
        $common = [Management.Automation.Cmdlet]::CommonParameters + [Management.Automation.Cmdlet]::OptionalCommonParameters
        $parameters = (Get-Command $Command).Parameters
        $visible = $parameters.psbase.Values.Where({ $_.Name -notin $common -and $_.Attributes.DontShow -notcontains $true }).Name | Sort-Object
    }

    It 'has a synopsis, a description, outputs and an example' {
        $help.details.description.Text | Should -Not -BeNullOrEmpty
        $help.description.Text | Should -Not -BeNullOrEmpty
        $help.returnValues.returnValue.description.Text | Should -Not -BeNullOrEmpty
        $help.examples.example.code | Should -Not -BeNullOrEmpty
    }

    It 'shows and describes exactly the visible parameters' {
        @($help.parameters.parameter).Where({ $_.description.Text }).name | Sort-Object | Should -Be $visible
        $help.syntax.syntaxItem.parameter.name | Sort-Object -Unique | Should -Be $visible
    }

    It 'describes no parameter that the command lacks' {
        $page = Read-CommandPage "$RepositoryRoot/docs/commands/$Command.md"

        $page.Name | Should -BeExactly $Command
        $page.Parameters.Keys.Where({ -not $parameters.ContainsKey($_) }) | Should -BeNullOrEmpty
    }
}

Describe 'Help examples' {
    It '<Command>: <Title>' -ForEach $examples {
        $folder = New-Item (Join-Path $TestDrive (New-Guid)) -ItemType Directory
        $shell = [powershell]::Create()
        try {
            $null = $shell.AddCommand('Import-Module').AddArgument($ModulePath).
                AddStatement().AddCommand('Set-Location').AddParameter('LiteralPath', $folder.FullName).Invoke()
            $shell.Commands.Clear()
            $null = $shell.AddScript($Code).AddCommand('Out-String').Invoke()

            $Code | Should -Not -BeNullOrEmpty
            $shell.Streams.Error | Should -BeNullOrEmpty
        }
        finally {
            $shell.Dispose()
        }
    }
}

Describe 'The manual' {
    It 'has a command page for exported commands only' {
        (Get-ChildItem "$RepositoryRoot/docs/commands").BaseName | Where-Object { $_ -cnotin $module.ExportedCmdlets.Keys } | Should -BeNullOrEmpty
    }

    It 'is served as <Topic>' -ForEach $topics {
        $title = ConvertTo-PlainText (Get-Content $Path -First 1).TrimStart('#', ' ')

        (Get-Help $Topic | Select-Object -First 1).Synopsis.Trim() | Should -Be $title
    }

    It 'drops the marks of emphasis, and keeps other asterisks' {
        ConvertTo-PlainText 'A *root key* is **secret**; `*a*` and 2 * 3 * 4 stay.' |
            Should -BeExactly 'A root key is secret; *a* and 2 * 3 * 4 stay.'
    }

    It 'has a landing page that names every other topic' {
        $landingPage = Get-Help about_TrustTools | Select-Object -First 1
        $others = (Get-ChildItem "$ModuleFolder/en-US/about_TrustTools_*").Name -replace '\.help\.txt$'

        $others | Should -Not -BeNullOrEmpty
        $others.Where({ -not "$landingPage".Contains("($_)") }) | Should -BeNullOrEmpty
    }
}
