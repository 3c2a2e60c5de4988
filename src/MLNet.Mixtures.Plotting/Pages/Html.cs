using System.Net;
using System.Text;
using ScottPlot;

namespace MLNet.Mixtures.Pages;

/// <summary>A piece of a page. Text becomes one only by being escaped, so nothing from the data can pass for markup.</summary>
internal sealed class Html
{
    /// <summary>Pictures are laid out for this size, which a phone can still read, and have twice the pixels.</summary>
    private const int PictureWidth = 520,
        PictureHeight = 400;

    private readonly string _markup;

    private Html(string markup) => _markup = markup;

    public static implicit operator Html(string text) => new(WebUtility.HtmlEncode(text));

    /// <param name="tag">The element's name, and any attributes. It never comes from the data.</param>
    /// <param name="content">What it holds.</param>
    public static Html Tag(string tag, params IEnumerable<Html> content) =>
        new(
            $"<{tag}>{string.Concat(content.Select(part => part._markup))}</{tag.Split(' ')[0]}>{(tag is "td" or "th" or "span" ? "" : "\n")}"
        );

    /// <summary>Nothing if there is no content.</summary>
    public static Html Section(string heading, params IEnumerable<Html> content) =>
        content.Where(part => part._markup != "").ToArray() is [_, ..] parts
            ? Tag("section", [Tag("h2", heading), .. parts])
            : "";

    /// <summary>Nothing if there are no lines.</summary>
    public static Html List(IEnumerable<string> lines, string tag = "ul") =>
        lines.Select(line => Tag("li", line)).ToArray() is [_, ..] items ? Tag(tag, items) : "";

    public static Html Table(string[] headings, IEnumerable<Html[]> rows) =>
        Tag(
            "table",
            [
                Tag("tr", headings.Select(heading => Tag("th", heading))),
                .. rows.Select(row => Tag("tr", row.Select(cell => Tag("td", cell)))),
            ]
        );

    /// <summary>A bar that fills a share of the width.</summary>
    public static Html Bar(double share, Color color) =>
        new(
            FormattableString.Invariant(
                $"<div class=\"bar\"><div style=\"width:{100 * share:F1}%;background:{color.ToHex()}\"></div></div>"
            )
        );

    /// <summary>Draws a plot into the page itself, and disposes of it.</summary>
    public static Html Figure(Plot plot, string caption)
    {
        using (plot)
        {
            plot.ScaleFactor = 2;
            string png = Convert.ToBase64String(plot.GetImageBytes(2 * PictureWidth, 2 * PictureHeight, ImageFormat.Png));
            var image = new Html(
                $"<img width=\"{PictureWidth}\" height=\"{PictureHeight}\" alt=\"{(Html)caption}\" src=\"data:image/png;base64,{png}\">"
            );
            return Tag("figure", image, Tag("figcaption", caption));
        }
    }

    /// <summary>A whole document. Its policy lets it run nothing and fetch nothing.</summary>
    public static Html Document(string title, IEnumerable<Html> body)
    {
        using var style = new StreamReader(typeof(Html).Assembly.GetManifestResourceStream("page.css")!, Encoding.UTF8);
        return new(
            $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
            {Tag("title", title)}<style>
            {style.ReadToEnd()}</style>
            </head>
            {Tag("body", [Tag("h1", title), .. body])}</html>

            """
        );
    }

    public override string ToString() => _markup;
}
