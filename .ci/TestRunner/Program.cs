// Runs tests where there is no SDK, as under an emulator.
// Usage: TestRunner ASSEMBLY PATTERN. It runs the tests whose category and name, as in "Vector Namespace.Class.Method", match.
using System.Reflection;
using System.Text.RegularExpressions;
using TestRunner;
using Xunit.Abstractions;
using Xunit.Sdk;

var (assembly, pattern) = (Assembly.Load(args[0]), new Regex(args[1]));
var (tally, options) = (new Tally(), new DefaultOptions());
using var framework = new XunitTestFramework(tally);
framework.GetDiscoverer(Reflector.Wrap(assembly)).Find(includeSourceInformation: false, tally, options);
var found = await tally.Found.Task;

framework.GetExecutor(assembly.GetName()).RunTests(found.Where(test => pattern.IsMatch(TitleOf(test))), tally, options);
var totals = await tally.Finished.Task;
Console.WriteLine($"{args[0]}: {totals.TestsRun} tests, {totals.TestsFailed} failed, {totals.TestsSkipped} skipped");
return totals.TestsFailed == 0 && totals.TestsRun > 0 ? 0 : 1;

static string TitleOf(ITestCase test) => string.Join(' ', [.. test.Traits.GetValueOrDefault("Category") ?? [], test.DisplayName]);
