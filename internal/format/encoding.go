package format

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// Decode returns data as UTF-8 text that is not blank, with "\n" for line ends and no byte order mark. It
// reports whether it had to guess that the encoding is Windows-1252.
func Decode(data []byte) (text string, guessed bool, err error) {
	source := encodingOf(data)
	if source != nil {
		if data, err = source.NewDecoder().Bytes(data); err != nil {
			return "", false, fmt.Errorf("the text cannot be decoded: %w", err)
		}
	}
	// Joined files carry a mark at the start of each part, and DOS ends a file with Ctrl-Z.
	text = strings.TrimRight(strings.TrimLeft(string(data), "\ufeff"), "\x1a")
	text = strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
	text = strings.ReplaceAll(text, "\n\ufeff", "\n")
	switch {
	case strings.TrimSpace(text) == "":
		return "", false, errors.New("the file is empty")
	case strings.Contains(text, "\x00"):
		return "", false, errors.New("this is not a text file; if it is compressed, unpack it first")
	}
	return text, source == charmap.Windows1252, nil
}

// encodingOf returns nil for UTF-8. Every format starts with an ASCII character, so a zero among the first
// two bytes reveals UTF-16 that has no byte order mark.
func encodingOf(data []byte) encoding.Encoding {
	switch zero := bytes.IndexByte(data[:min(2, len(data))], 0); {
	case zero == 1 || bytes.HasPrefix(data, []byte{0xff, 0xfe}):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case zero == 0 || bytes.HasPrefix(data, []byte{0xfe, 0xff}):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case !utf8.Valid(data):
		return charmap.Windows1252
	}
	return nil
}

// position returns the line and column, from 1, of a byte offset in text.
func position(text string, offset int) (line, column int) {
	before := text[:max(0, min(offset, len(text)))]
	return strings.Count(before, "\n") + 1, utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:]) + 1
}

// excerpt shortens the user's text for a message.
func excerpt(text string) string {
	if short := fmt.Sprintf("%.40s", text); short != text {
		return short + "..."
	}
	return text
}
