using Xunit.Abstractions;

namespace TestRunner;

/// <summary>Collects what xunit finds, and prints the tests that fail or are slow.</summary>
internal sealed class Tally : Xunit.LongLivedMarshalByRefObject, IMessageSink
{
    private const int SlowSeconds = 30;
    private readonly List<ITestCase> tests = [];

    public TaskCompletionSource<List<ITestCase>> Found { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public TaskCompletionSource<ITestAssemblyFinished> Finished { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public bool OnMessage(IMessageSinkMessage message)
    {
        switch (message)
        {
            case ITestCaseDiscoveryMessage discovery:
                tests.Add(discovery.TestCase);
                break;
            case IDiscoveryCompleteMessage:
                Found.SetResult(tests);
                break;
            case ITestFailed failed:
                Console.WriteLine($"Failed: {failed.Test.DisplayName}\n{string.Join('\n', failed.Messages)}\n{failed.StackTraces[^1]}");
                break;
            case ITestPassed { ExecutionTime: > SlowSeconds } slow:
                Console.WriteLine($"Passed in {slow.ExecutionTime:F0} s: {slow.Test.DisplayName}");
                break;
            case ITestAssemblyFinished finished:
                Finished.SetResult(finished);
                break;
        }
        return true;
    }
}
