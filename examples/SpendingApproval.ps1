# KeyNote: a manager may spend a little alone; larger sums need two.
Import-Module TrustTools

$cfo = New-TrustKey
$managers = 1..3 | ForEach-Object { New-TrustKey }

# Local policy trusts the CFO's key, within a ceiling. It declares its requests, so any other shape is Invalid.
$policy = New-KeyNoteAssertion -Authorizer POLICY -Comment 'spending' -Licensees $cfo -Conditions @(
    '# trusttools: request app_domain(string), dollars(integer)'
    'app_domain == "spend" && @dollars > 0 && @dollars < 100000;'
)

# The CFO delegates with signed credentials, which may travel over any channel.
$credentials = @(
    New-KeyNoteAssertion -PrivateKey $cfo -Comment 'petty cash' -Licensees $managers -Conditions '@dollars < 1000;'
    New-KeyNoteAssertion -PrivateKey $cfo -Comment 'two managers' -Licensees $managers -Threshold 2 -Conditions '@dollars < 10000; @dollars < 50000 -> "review";'
)
$session = New-KeyNoteSession -Policy $policy -Assertion $credentials

# KeyNote decides what requesters may do. Proving that they hold these keys is the application's job.
foreach ($request in @{ Dollars = 500; By = 1 }, @{ Dollars = 5000; By = 1 }, @{ Dollars = 5000; By = 2 }, @{ Dollars = 20000; By = 2 }) {
    $decision = Test-KeyNoteCompliance -Session $session -Requester $managers[0..($request.By - 1)].PublicKey `
        -Attribute @{ app_domain = 'spend'; dollars = $request.Dollars } -Values reject, review, approve
    '{0} dollars, {1} of 3 managers: {2} - {3}' -f $request.Dollars, $request.By, $decision.ComplianceValue, $decision.Reason
}
