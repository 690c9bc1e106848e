<?xml version="1.0" encoding="UTF-8"?>
<!-- The look of Word documents, in report.typ's colours. Word refuses elements out of its schema's
     order. Font sizes are in half points, borders in eighths and distances in twentieths. -->
<w:styles xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main">
  <w:docDefaults>
    <w:rPrDefault>
      <w:rPr>
        <w:rFonts w:ascii="Calibri" w:hAnsi="Calibri" w:eastAsia="Calibri" w:cs="Calibri"/>
        <w:sz w:val="21"/>
        <w:lang w:val="es-CO"/>
      </w:rPr>
    </w:rPrDefault>
    <w:pPrDefault>
      <w:pPr><w:spacing w:after="110" w:line="240" w:lineRule="auto"/></w:pPr>
    </w:pPrDefault>
  </w:docDefaults>

  <w:style w:type="paragraph" w:default="1" w:styleId="Normal">
    <w:name w:val="Normal"/><w:qFormat/>
  </w:style>
  <w:style w:type="character" w:default="1" w:styleId="DefaultParagraphFont">
    <w:name w:val="Default Paragraph Font"/>
  </w:style>
  <w:style w:type="table" w:default="1" w:styleId="TableNormal">
    <w:name w:val="Normal Table"/>
    <w:tblPr>
      <w:tblInd w:w="0" w:type="dxa"/>
      <w:tblCellMar>
        <w:top w:w="0" w:type="dxa"/><w:left w:w="108" w:type="dxa"/>
        <w:bottom w:w="0" w:type="dxa"/><w:right w:w="108" w:type="dxa"/>
      </w:tblCellMar>
    </w:tblPr>
  </w:style>
  <w:style w:type="paragraph" w:styleId="Title">
    <w:name w:val="Title"/><w:basedOn w:val="Normal"/><w:next w:val="Normal"/><w:qFormat/>
    <w:pPr><w:keepNext/><w:spacing w:before="0" w:after="20"/></w:pPr>
    <w:rPr><w:b/><w:color w:val="1C2B2D"/><w:sz w:val="40"/></w:rPr>
  </w:style>
  <w:style w:type="paragraph" w:styleId="Subtitle">
    <w:name w:val="Subtitle"/><w:basedOn w:val="Normal"/><w:next w:val="Normal"/><w:qFormat/>
    <w:pPr>
      <w:pBdr><w:bottom w:val="single" w:sz="10" w:space="6" w:color="0B6E69"/></w:pBdr>
      <w:spacing w:before="0" w:after="180"/>
    </w:pPr>
    <w:rPr><w:color w:val="526366"/><w:sz w:val="24"/></w:rPr>
  </w:style>
  <w:style w:type="paragraph" w:styleId="Heading1">
    <w:name w:val="heading 1"/><w:basedOn w:val="Normal"/><w:next w:val="Normal"/><w:qFormat/>
    <w:pPr><w:keepNext/><w:keepLines/><w:spacing w:before="240" w:after="80"/><w:outlineLvl w:val="0"/></w:pPr>
    <w:rPr><w:b/><w:color w:val="0B6E69"/><w:sz w:val="26"/></w:rPr>
  </w:style>
  <w:style w:type="paragraph" w:styleId="Heading2">
    <w:name w:val="heading 2"/><w:basedOn w:val="Normal"/><w:next w:val="Normal"/><w:qFormat/>
    <w:pPr><w:keepNext/><w:keepLines/><w:spacing w:before="160" w:after="60"/><w:outlineLvl w:val="1"/></w:pPr>
    <w:rPr><w:b/><w:color w:val="1C2B2D"/><w:sz w:val="22"/></w:rPr>
  </w:style>
  <w:style w:type="paragraph" w:customStyle="1" w:styleId="SmallPrint">
    <w:name w:val="Small Print"/><w:basedOn w:val="Normal"/><w:next w:val="Normal"/><w:qFormat/>
    <w:rPr><w:color w:val="526366"/><w:sz w:val="18"/></w:rPr>
  </w:style>
  <w:style w:type="paragraph" w:styleId="ListBullet">
    <w:name w:val="List Bullet"/><w:basedOn w:val="Normal"/><w:qFormat/>
    <w:pPr><w:numPr><w:numId w:val="1"/></w:numPr><w:spacing w:before="0" w:after="50"/></w:pPr>
  </w:style>
  <w:style w:type="paragraph" w:customStyle="1" w:styleId="ListBulletSmall">
    <w:name w:val="List Bullet Small"/><w:basedOn w:val="ListBullet"/>
    <w:pPr><w:numPr><w:numId w:val="1"/></w:numPr></w:pPr>
    <w:rPr><w:color w:val="526366"/><w:sz w:val="18"/></w:rPr>
  </w:style>
  <w:style w:type="paragraph" w:customStyle="1" w:styleId="Chart">
    <w:name w:val="Chart"/><w:basedOn w:val="Normal"/><w:next w:val="Normal"/>
    <w:pPr><w:spacing w:after="60" w:line="240" w:lineRule="auto"/><w:jc w:val="center"/></w:pPr>
  </w:style>
  <w:style w:type="paragraph" w:styleId="Header">
    <w:name w:val="header"/><w:basedOn w:val="Normal"/>
    <w:pPr><w:spacing w:before="0" w:after="0"/></w:pPr>
  </w:style>
  <w:style w:type="paragraph" w:styleId="Footer">
    <w:name w:val="footer"/><w:basedOn w:val="Normal"/>
    <w:pPr><w:tabs><w:tab w:val="right" w:pos="10204"/></w:tabs><w:spacing w:before="0" w:after="0"/></w:pPr>
    <w:rPr><w:color w:val="526366"/><w:sz w:val="17"/></w:rPr>
  </w:style>

  <!-- Borders in the tint's own colour pad the text. -->
  <w:style w:type="paragraph" w:customStyle="1" w:styleId="CalloutInfo">
    <w:name w:val="Callout Info"/><w:basedOn w:val="Normal"/><w:next w:val="Normal"/><w:qFormat/>
    <w:pPr>
      <w:keepLines/>
      <w:pBdr>
        <w:top w:val="single" w:sz="4" w:space="5" w:color="EAF6F5"/>
        <w:left w:val="single" w:sz="24" w:space="7" w:color="0B6E69"/>
        <w:bottom w:val="single" w:sz="4" w:space="5" w:color="EAF6F5"/>
        <w:right w:val="single" w:sz="4" w:space="7" w:color="EAF6F5"/>
      </w:pBdr>
      <w:shd w:val="clear" w:color="auto" w:fill="EAF6F5"/>
      <w:spacing w:before="120" w:after="140"/>
      <w:ind w:left="200" w:right="150"/>
    </w:pPr>
    <w:rPr><w:sz w:val="23"/></w:rPr>
  </w:style>
  <w:style w:type="paragraph" w:customStyle="1" w:styleId="CalloutWarning">
    <w:name w:val="Callout Warning"/><w:basedOn w:val="CalloutInfo"/><w:next w:val="Normal"/><w:qFormat/>
    <w:pPr>
      <w:pBdr>
        <w:top w:val="single" w:sz="4" w:space="5" w:color="FFF5DC"/>
        <w:left w:val="single" w:sz="24" w:space="7" w:color="B97F00"/>
        <w:bottom w:val="single" w:sz="4" w:space="5" w:color="FFF5DC"/>
        <w:right w:val="single" w:sz="4" w:space="7" w:color="FFF5DC"/>
      </w:pBdr>
      <w:shd w:val="clear" w:color="auto" w:fill="FFF5DC"/>
    </w:pPr>
  </w:style>
  <w:style w:type="paragraph" w:customStyle="1" w:styleId="CalloutProblem">
    <w:name w:val="Callout Problem"/><w:basedOn w:val="CalloutInfo"/><w:next w:val="Normal"/><w:qFormat/>
    <w:pPr>
      <w:pBdr>
        <w:top w:val="single" w:sz="4" w:space="5" w:color="FDECEB"/>
        <w:left w:val="single" w:sz="24" w:space="7" w:color="B3261E"/>
        <w:bottom w:val="single" w:sz="4" w:space="5" w:color="FDECEB"/>
        <w:right w:val="single" w:sz="4" w:space="7" w:color="FDECEB"/>
      </w:pBdr>
      <w:shd w:val="clear" w:color="auto" w:fill="FDECEB"/>
    </w:pPr>
  </w:style>

  <w:style w:type="character" w:customStyle="1" w:styleId="CalloutSmall">
    <w:name w:val="Callout Small"/><w:basedOn w:val="DefaultParagraphFont"/>
    <w:rPr><w:sz w:val="19"/></w:rPr>
  </w:style>
  <w:style w:type="character" w:styleId="Hyperlink">
    <w:name w:val="Hyperlink"/><w:basedOn w:val="DefaultParagraphFont"/>
    <w:rPr><w:color w:val="0B6E69"/><w:u w:val="single"/></w:rPr>
  </w:style>
  <w:style w:type="character" w:styleId="PlaceholderText">
    <w:name w:val="Placeholder Text"/><w:basedOn w:val="DefaultParagraphFont"/>
    <w:rPr><w:i/><w:color w:val="666666"/><w:shd w:val="clear" w:color="auto" w:fill="EDEDED"/></w:rPr>
  </w:style>

  <w:style w:type="paragraph" w:customStyle="1" w:styleId="TableText">
    <w:name w:val="Table Text"/><w:basedOn w:val="Normal"/>
    <w:pPr><w:spacing w:before="0" w:after="0"/></w:pPr>
    <w:rPr><w:sz w:val="18"/></w:rPr>
  </w:style>
  <w:style w:type="paragraph" w:customStyle="1" w:styleId="TableFigure">
    <w:name w:val="Table Figure"/><w:basedOn w:val="TableText"/>
    <w:pPr><w:jc w:val="right"/></w:pPr>
  </w:style>
  <w:style w:type="paragraph" w:customStyle="1" w:styleId="AfterTable">
    <w:name w:val="After Table"/><w:basedOn w:val="Normal"/><w:next w:val="Normal"/>
    <w:pPr><w:spacing w:before="0" w:after="0"/></w:pPr>
    <w:rPr><w:sz w:val="12"/></w:rPr>
  </w:style>
  <w:style w:type="paragraph" w:customStyle="1" w:styleId="KeyLabel">
    <w:name w:val="Key Figure Label"/><w:basedOn w:val="Normal"/>
    <w:pPr><w:spacing w:before="100" w:after="0"/></w:pPr>
    <w:rPr><w:color w:val="526366"/><w:sz w:val="18"/></w:rPr>
  </w:style>
  <w:style w:type="paragraph" w:customStyle="1" w:styleId="KeyValue">
    <w:name w:val="Key Figure Value"/><w:basedOn w:val="Normal"/>
    <w:pPr><w:spacing w:before="0" w:after="0"/></w:pPr>
    <w:rPr><w:b/><w:color w:val="1C2B2D"/><w:sz w:val="30"/></w:rPr>
  </w:style>
  <w:style w:type="paragraph" w:customStyle="1" w:styleId="KeyDetail">
    <w:name w:val="Key Figure Detail"/><w:basedOn w:val="Normal"/>
    <w:pPr><w:spacing w:before="0" w:after="100"/></w:pPr>
    <w:rPr><w:color w:val="526366"/><w:sz w:val="17"/></w:rPr>
  </w:style>
  <w:style w:type="table" w:customStyle="1" w:styleId="Figures">
    <w:name w:val="Table of Data"/><w:basedOn w:val="TableNormal"/>
    <w:tblPr>
      <w:tblBorders>
        <w:bottom w:val="single" w:sz="4" w:space="0" w:color="DDE5E5"/>
        <w:insideH w:val="single" w:sz="4" w:space="0" w:color="DDE5E5"/>
      </w:tblBorders>
      <w:tblCellMar>
        <w:top w:w="35" w:type="dxa"/><w:left w:w="85" w:type="dxa"/>
        <w:bottom w:w="35" w:type="dxa"/><w:right w:w="85" w:type="dxa"/>
      </w:tblCellMar>
    </w:tblPr>
    <w:tblStylePr w:type="firstRow">
      <w:rPr><w:b/><w:color w:val="526366"/></w:rPr>
      <w:tcPr>
        <w:tcBorders><w:bottom w:val="single" w:sz="6" w:space="0" w:color="526366"/></w:tcBorders>
        <w:vAlign w:val="bottom"/>
      </w:tcPr>
    </w:tblStylePr>
  </w:style>
  <w:style w:type="table" w:customStyle="1" w:styleId="KeyFigures">
    <w:name w:val="Key Figures"/><w:basedOn w:val="TableNormal"/>
    <w:tblPr>
      <w:tblBorders><w:insideV w:val="single" w:sz="36" w:space="0" w:color="FFFFFF"/></w:tblBorders>
      <w:tblCellMar>
        <w:top w:w="0" w:type="dxa"/><w:left w:w="140" w:type="dxa"/>
        <w:bottom w:w="0" w:type="dxa"/><w:right w:w="140" w:type="dxa"/>
      </w:tblCellMar>
    </w:tblPr>
    <w:tcPr><w:shd w:val="clear" w:color="auto" w:fill="F4F7F7"/></w:tcPr>
  </w:style>

  <w:style w:type="paragraph" w:customStyle="1" w:styleId="LetterheadName">
    <w:name w:val="Letterhead Name"/><w:basedOn w:val="Header"/>
    <w:rPr><w:b/><w:color w:val="1C2B2D"/><w:sz w:val="26"/></w:rPr>
  </w:style>
  <w:style w:type="table" w:customStyle="1" w:styleId="Letterhead">
    <w:name w:val="Letterhead"/><w:basedOn w:val="TableNormal"/>
    <w:tblPr>
      <w:tblCellMar><w:left w:w="0" w:type="dxa"/><w:right w:w="0" w:type="dxa"/></w:tblCellMar>
    </w:tblPr>
  </w:style>
</w:styles>
