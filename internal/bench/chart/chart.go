// Package chart draws step functions as SVG, PNG or PDF.
package chart

import (
	"image/color"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	width  = 18 * vg.Centimeter
	height = 11 * vg.Centimeter
	margin = 3 * vg.Millimeter
)

// palette is Okabe and Ito's, which colour-blind readers can tell apart.
var palette = []color.RGBA{
	{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255},
	{230, 159, 0, 255}, {86, 180, 233, 255}, {0, 0, 0, 255},
}

// A Step is where a curve takes a new height.
type Step = plotter.XY

// A Curve is a step function. Colour and Dashes number the styles from 0.
type Curve struct {
	Name           string
	Colour, Dashes int
	Marked         bool // each step has a dot
	Steps          []Step
}

// A Chart is some curves, with a title and the names of the axes.
type Chart struct {
	Title, X, Y string
	LogX        bool
	End         float64 // if set, every curve goes on to this x
	Top         float64 // if set, the y axis reaches this far
	Curves      []Curve
}

// Save draws the chart in the format that the file's extension names.
func (c Chart) Save(path string) error {
	p, legend, err := c.plot()
	if err != nil {
		return err
	}
	canvas, err := draw.NewFormattedCanvas(width, height, strings.TrimPrefix(filepath.Ext(path), "."))
	if err != nil {
		return err
	}
	// The legend stands beside the plot, where it hides no curve.
	page := draw.Crop(draw.New(canvas), margin, -margin, margin, -margin)
	p.Draw(draw.Crop(page, 0, -legend.Rectangle(page).Size().X-margin, 0, 0))
	legend.Draw(draw.Crop(page, 0, 0, 0, -2*margin))
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	defer file.Close()
	if _, err := canvas.WriteTo(file); err != nil {
		return err
	}
	return file.Close()
}

func (c Chart) plot() (*plot.Plot, plot.Legend, error) {
	p, legend := plot.New(), plot.NewLegend()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = c.Title, c.X, c.Y
	legend.Top, legend.Left = true, false
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 220}, color.Gray{Y: 220}
	p.Add(grid)
	for _, curve := range c.Curves {
		steps := curve.Steps
		if len(steps) == 0 {
			continue
		} else if c.End > 0 {
			steps = slices.Concat(steps, []Step{{X: c.End, Y: steps[len(steps)-1].Y}})
		}
		line, dots, err := plotter.NewLinePoints(plotter.XYs(steps))
		if err != nil {
			return nil, legend, err
		}
		line.StepStyle, line.Width = plotter.PostStep, vg.Points(1.5)
		line.Color, line.Dashes = palette[curve.Colour%len(palette)], plotutil.Dashes(curve.Dashes)
		p.Add(line)
		legend.Add(curve.Name, line)
		if curve.Marked {
			dots.Color, dots.Shape, dots.Radius = line.Color, draw.CircleGlyph{}, vg.Points(2)
			p.Add(dots)
		}
	}
	if c.LogX {
		p.X.Scale, p.X.Tick.Marker = plot.LogScale{}, plot.TickerFunc(logTicks)
	} else {
		p.X.Min = 0
	}
	if c.Top > 0 {
		p.Y.Max = c.Top
	}
	if room := (p.Y.Max - p.Y.Min) / 40; room > 0 {
		p.Y.Min, p.Y.Max = p.Y.Min-room, p.Y.Max+room
	}
	return p, legend, nil
}

// logTicks labels 1, 2 and 5 times each power of ten.
func logTicks(low, high float64) []plot.Tick {
	var ticks []plot.Tick
	for power := int(math.Floor(math.Log10(low))); math.Pow10(power) <= high; power++ {
		for digit := 1; digit < 10; digit++ {
			tick := plot.Tick{Value: float64(digit) * math.Pow10(power)}
			if 10%digit == 0 {
				tick.Label = strconv.FormatFloat(tick.Value, 'f', max(0, -power), 64)
			}
			ticks = append(ticks, tick)
		}
	}
	return ticks
}
