using System.Numerics;

namespace FastCluster.Tests.Exactness;

/// <summary>A whole number times a power of two. It holds any finite double, and their sums and products, with no rounding.</summary>
internal readonly struct Exact(BigInteger mantissa, int exponent)
{
    private readonly BigInteger mantissa = mantissa;
    private readonly int exponent = exponent;

    public static implicit operator Exact(double value)
    {
        Assert.True(double.IsFinite(value));
        int exponent = value == 0 ? 0 : Math.ILogB(value) - 52;
        return new((long)Math.ScaleB(value, -exponent), exponent);
    }

    public static Exact operator +(Exact left, Exact right)
    {
        int least = Math.Min(left.exponent, right.exponent);
        return new((left.mantissa << left.exponent - least) + (right.mantissa << right.exponent - least), least);
    }

    public static Exact operator -(Exact left, Exact right) => left + new Exact(-right.mantissa, right.exponent);

    public static Exact operator *(Exact left, Exact right) => new(left.mantissa * right.mantissa, left.exponent + right.exponent);

    public static bool operator <=(Exact left, Exact right) => (left - right).mantissa.Sign <= 0;

    public static bool operator >=(Exact left, Exact right) => right <= left;

    public static Exact Sum(IEnumerable<Exact> terms) => terms.Aggregate(default(Exact), (sum, term) => sum + term);

    public static Exact Dot(double[] left, double[] right) => Sum(left.Zip(right, (one, other) => (Exact)one * other));

    /// <summary>Over the columns that both have.</summary>
    public static Exact SquaredDistance(double[] left, double[] right) =>
        Sum(left.Zip(right, (one, other) => double.IsNaN(one - other) ? default : ((Exact)one - other).Squared()));

    /// <summary>Asserts that the root of <paramref name="square"/> lies between two bounds, either of which may be infinite.</summary>
    public static void AssertRootWithin(double lower, Exact square, double upper)
    {
        Assert.True(lower <= 0 || ((Exact)lower).Squared() <= square, $"The lower bound {lower} is above {square.Root()}.");
        Assert.True(
            double.IsPositiveInfinity(upper) || upper >= 0 && ((Exact)upper).Squared() >= square,
            $"The upper bound {upper} is below {square.Root()}."
        );
    }

    public Exact Squared() => this * this;

    public Exact Abs() => new(BigInteger.Abs(mantissa), exponent);

    /// <summary>The square root, to within an ulp or two.</summary>
    public double Root()
    {
        int dropped = (int)mantissa.GetBitLength() - 100;
        dropped += exponent + dropped & 1;
        return Math.ScaleB(Math.Sqrt((double)(mantissa >> dropped)), (exponent + dropped) / 2);
    }

    /// <summary>The least double whose square is at least this.</summary>
    public double RootAbove()
    {
        double root = Root() * (1 - 1e-15);
        while (!(((Exact)root).Squared() >= this))
            root = Math.BitIncrement(root);
        return root;
    }
}
