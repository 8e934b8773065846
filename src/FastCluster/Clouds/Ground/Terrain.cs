using FastCluster.Kernels;

namespace FastCluster.Clouds;

/// <summary>The ground's height, and how far from that a point may lie.</summary>
/// <param name="Frame">Where its cells are.</param>
/// <param name="Heights">One for every cell.</param>
/// <param name="Thickness">The distance allowed where the ground is level.</param>
internal readonly record struct Terrain(GridFrame Frame, HeightGrid Heights, double Thickness)
{
    /// <summary>On a slope, an error along the ground becomes one in height. This many cells' worth is allowed.</summary>
    public const float SlopeAllowance = 1.25f;

    public bool Holds(Point3 point) => TryMeasure(point, out float above, out float rise) && Math.Abs(above) <= Thickness + SlopeAllowance * rise;

    /// <summary>Finds how far a point is above the ground, and how much that rises across one cell there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryMeasure(Point3 point, out float above, out float rise)
    {
        (above, rise) = (0, 0);
        if (!Frame.TryLocate(point, out var place))
            return false;

        // Heights stand at the cells' middles, and run on straight past the outermost.
        int column = Math.Max(Math.Min(double.ConvertToIntegerNative<int>(place.X - 0.5), Frame.Width - 2), 0);
        int row = Math.Max(Math.Min(double.ConvertToIntegerNative<int>(place.Y - 0.5), Frame.Height - 2), 0);
        (float across, float along) = ((float)(place.X - 0.5 - column), (float)(place.Y - 0.5 - row));
        (int at, int right, int up) = (Heights.CellAt(column, row), Frame.Width > 1 ? 1 : 0, Frame.Height > 1 ? Heights.Stride : 0);
        var cells = Heights.Cells;
        (float nearRise, float farRise) = (cells[at + right] - cells[at], cells[at + up + right] - cells[at + up]);
        (float near, float far) = (cells[at] + across * nearRise, cells[at + up] + across * farRise);
        float riseAcross = nearRise + along * (farRise - nearRise);
        (above, rise) = ((float)place.Z - (near + along * (far - near)), MathF.Sqrt(riseAcross * riseAcross + (far - near) * (far - near)));
        return true;
    }
}
