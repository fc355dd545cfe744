<?xml version="1.0" encoding="UTF-8"?>
<ODM xmlns="http://www.cdisc.org/ns/odm/v1.3" xmlns:def="http://www.cdisc.org/ns/def/v2.1" xmlns:xlink="http://www.w3.org/1999/xlink"
     ODMVersion="1.3.2" FileType="Snapshot" FileOID="DEF.SYNTHETIC-1" CreationDateTime="2026-12-21T09:30:25Z"
     SourceSystem="sapflow" SourceSystemVersion="0.1.0" def:Context="Other">
  <Study OID="ST.SYNTHETIC-1">
    <GlobalVariables>
      <StudyName>SYNTHETIC-1</StudyName>
      <StudyDescription>SYNTHETIC-1. SYNTHETIC DATA - not from a real trial</StudyDescription>
      <ProtocolName>SYNTHETIC-1</ProtocolName>
    </GlobalVariables>
    <MetaDataVersion OID="MDV.SYNTHETIC-1" Name="SYNTHETIC-1 analysis datasets" def:DefineVersion="2.1.0">
      <def:Standards>
        <def:Standard OID="STD.ADAMIG" Name="ADaMIG" Type="IG" Version="1.3" Status="Final"/>
      </def:Standards>
      <def:ValueListDef OID="VL.ADTTE.ADT">
        <ItemRef ItemOID="IT.ADTTE.ADT.OS" OrderNumber="1" Mandatory="No" MethodOID="MT.ADTTE.PARAMCD.OS">
          <def:WhereClauseRef WhereClauseOID="WC.ADTTE.OS"/>
        </ItemRef>
      </def:ValueListDef>
      <def:ValueListDef OID="VL.ADTTE.AVAL">
        <ItemRef ItemOID="IT.ADTTE.AVAL.OS" OrderNumber="1" Mandatory="No" MethodOID="MT.ADTTE.PARAMCD.OS">
          <def:WhereClauseRef WhereClauseOID="WC.ADTTE.OS"/>
        </ItemRef>
      </def:ValueListDef>
      <def:ValueListDef OID="VL.ADTTE.CNSR">
        <ItemRef ItemOID="IT.ADTTE.CNSR.OS" OrderNumber="1" Mandatory="No" MethodOID="MT.ADTTE.PARAMCD.OS">
          <def:WhereClauseRef WhereClauseOID="WC.ADTTE.OS"/>
        </ItemRef>
      </def:ValueListDef>
      <def:WhereClauseDef OID="WC.ADTTE.OS">
        <RangeCheck Comparator="EQ" SoftHard="Soft" def:ItemOID="IT.ADTTE.PARAMCD"><CheckValue>OS</CheckValue></RangeCheck>
      </def:WhereClauseDef>
      <ItemGroupDef OID="IG.ADSL" Name="ADSL" SASDatasetName="ADSL" Repeating="No"
                    IsReferenceData="No" Purpose="Analysis" def:Structure="Records by USUBJID"
                    def:StandardOID="STD.ADAMIG" def:ArchiveLocationID="LF.ADSL">
        <Description><TranslatedText xml:lang="en">Subject-Level Analysis Dataset</TranslatedText></Description>
        <ItemRef ItemOID="IT.ADSL.USUBJID" OrderNumber="1" Mandatory="Yes" KeySequence="1"/>
        <ItemRef ItemOID="IT.ADSL.TRTSDT" OrderNumber="2" Mandatory="No"/>
        <ItemRef ItemOID="IT.ADSL.DTHDT" OrderNumber="3" Mandatory="No"/>
        <ItemRef ItemOID="IT.ADSL.LSTALVDT" OrderNumber="4" Mandatory="No"/>
        <ItemRef ItemOID="IT.ADSL.DCUTDT" OrderNumber="5" Mandatory="No"/>
        <def:Class Name="SUBJECT LEVEL ANALYSIS DATASET"/>
        <def:leaf ID="LF.ADSL" xlink:href="adsl.xpt"><def:title>adsl.xpt</def:title></def:leaf>
      </ItemGroupDef>
      <ItemGroupDef OID="IG.ADTTE" Name="ADTTE" SASDatasetName="ADTTE" Repeating="Yes"
                    IsReferenceData="No" Purpose="Analysis" def:Structure="Records by USUBJID"
                    def:StandardOID="STD.ADAMIG" def:ArchiveLocationID="LF.ADTTE">
        <Description><TranslatedText xml:lang="en">Time-to-Event Analysis Dataset</TranslatedText></Description>
        <ItemRef ItemOID="IT.ADTTE.USUBJID" OrderNumber="1" Mandatory="Yes" KeySequence="1"/>
        <ItemRef ItemOID="IT.ADTTE.PARAMCD" OrderNumber="2" Mandatory="Yes" MethodOID="MT.ADTTE.RECORD"/>
        <ItemRef ItemOID="IT.ADTTE.PARAM" OrderNumber="3" Mandatory="No" MethodOID="MT.ADTTE.RECORD"/>
        <ItemRef ItemOID="IT.ADTTE.STARTDT" OrderNumber="4" Mandatory="No" MethodOID="MT.ADTTE.RECORD"/>
        <ItemRef ItemOID="IT.ADTTE.ADT" OrderNumber="5" Mandatory="No" MethodOID="MT.ADTTE.RECORD"/>
        <ItemRef ItemOID="IT.ADTTE.AVAL" OrderNumber="6" Mandatory="No" MethodOID="MT.ADTTE.RECORD"/>
        <ItemRef ItemOID="IT.ADTTE.AVALU" OrderNumber="7" Mandatory="No" MethodOID="MT.ADTTE.RECORD"/>
        <ItemRef ItemOID="IT.ADTTE.CNSR" OrderNumber="8" Mandatory="No" MethodOID="MT.ADTTE.RECORD"/>
        <ItemRef ItemOID="IT.ADTTE.EVNTDESC" OrderNumber="9" Mandatory="No" MethodOID="MT.ADTTE.RECORD"/>
        <ItemRef ItemOID="IT.ADTTE.CNSDTDSC" OrderNumber="10" Mandatory="No" MethodOID="MT.ADTTE.RECORD"/>
        <ItemRef ItemOID="IT.ADTTE.SRCDOM" OrderNumber="11" Mandatory="No" MethodOID="MT.ADTTE.RECORD"/>
        <ItemRef ItemOID="IT.ADTTE.SRCVAR" OrderNumber="12" Mandatory="No" MethodOID="MT.ADTTE.RECORD"/>
        <ItemRef ItemOID="IT.ADTTE.SRCSEQ" OrderNumber="13" Mandatory="No" MethodOID="MT.ADTTE.RECORD"/>
        <def:Class Name="BASIC DATA STRUCTURE"/>
        <def:leaf ID="LF.ADTTE" xlink:href="adtte.xpt"><def:title>adtte.xpt</def:title></def:leaf>
      </ItemGroupDef>
      <ItemDef OID="IT.ADSL.USUBJID" Name="USUBJID" SASFieldName="USUBJID" DataType="text" Length="5">
        <Description><TranslatedText xml:lang="en">USUBJID</TranslatedText></Description>
        <def:Origin Type="Predecessor"><Description><TranslatedText xml:lang="en">ADSL.USUBJID</TranslatedText></Description></def:Origin>
      </ItemDef>
      <ItemDef OID="IT.ADSL.TRTSDT" Name="TRTSDT" SASFieldName="TRTSDT" DataType="integer" Length="8" def:DisplayFormat="DATE9.">
        <Description><TranslatedText xml:lang="en">TRTSDT</TranslatedText></Description>
        <def:Origin Type="Predecessor"><Description><TranslatedText xml:lang="en">ADSL.TRTSDT</TranslatedText></Description></def:Origin>
      </ItemDef>
      <ItemDef OID="IT.ADSL.DTHDT" Name="DTHDT" SASFieldName="DTHDT" DataType="integer" Length="8" def:DisplayFormat="DATE9.">
        <Description><TranslatedText xml:lang="en">DTHDT</TranslatedText></Description>
        <def:Origin Type="Predecessor"><Description><TranslatedText xml:lang="en">ADSL.DTHDT</TranslatedText></Description></def:Origin>
      </ItemDef>
      <ItemDef OID="IT.ADSL.LSTALVDT" Name="LSTALVDT" SASFieldName="LSTALVDT" DataType="integer" Length="8" def:DisplayFormat="DATE9.">
        <Description><TranslatedText xml:lang="en">LSTALVDT</TranslatedText></Description>
        <def:Origin Type="Predecessor"><Description><TranslatedText xml:lang="en">ADSL.LSTALVDT</TranslatedText></Description></def:Origin>
      </ItemDef>
      <ItemDef OID="IT.ADSL.DCUTDT" Name="DCUTDT" SASFieldName="DCUTDT" DataType="integer" Length="8" def:DisplayFormat="DATE9.">
        <Description><TranslatedText xml:lang="en">Data Cutoff Date</TranslatedText></Description>
        <def:Origin Type="Predecessor"><Description><TranslatedText xml:lang="en">ADSL.DCUTDT</TranslatedText></Description></def:Origin>
      </ItemDef>
      <ItemDef OID="IT.ADTTE.USUBJID" Name="USUBJID" SASFieldName="USUBJID" DataType="text" Length="5">
        <Description><TranslatedText xml:lang="en">Unique Subject Identifier</TranslatedText></Description>
        <def:Origin Type="Predecessor"><Description><TranslatedText xml:lang="en">ADSL.USUBJID</TranslatedText></Description></def:Origin>
      </ItemDef>
      <ItemDef OID="IT.ADTTE.PARAMCD" Name="PARAMCD" SASFieldName="PARAMCD" DataType="text" Length="2">
        <Description><TranslatedText xml:lang="en">Parameter Code</TranslatedText></Description>
        <CodeListRef CodeListOID="CL.ADTTE.PARAMCD"/>
        <def:Origin Type="Derived" Source="Sponsor"/>
      </ItemDef>
      <ItemDef OID="IT.ADTTE.PARAM" Name="PARAM" SASFieldName="PARAM" DataType="text" Length="2">
        <Description><TranslatedText xml:lang="en">Parameter</TranslatedText></Description>
        <def:Origin Type="Derived" Source="Sponsor"/>
      </ItemDef>
      <ItemDef OID="IT.ADTTE.STARTDT" Name="STARTDT" SASFieldName="STARTDT" DataType="integer" Length="8" def:DisplayFormat="DATE9.">
        <Description><TranslatedText xml:lang="en">Time-to-Event Origin Date for Subject</TranslatedText></Description>
        <def:Origin Type="Derived" Source="Sponsor"/>
      </ItemDef>
      <ItemDef OID="IT.ADTTE.ADT" Name="ADT" SASFieldName="ADT" DataType="integer" Length="8" def:DisplayFormat="DATE9.">
        <Description><TranslatedText xml:lang="en">Analysis Date</TranslatedText></Description>
        <def:Origin Type="Derived" Source="Sponsor"/>
        <def:ValueListRef ValueListOID="VL.ADTTE.ADT"/>
      </ItemDef>
      <ItemDef OID="IT.ADTTE.ADT.OS" Name="ADT" SASFieldName="ADT" DataType="integer" Length="8" def:DisplayFormat="DATE9.">
        <Description><TranslatedText xml:lang="en">OS</TranslatedText></Description>
        <def:Origin Type="Derived" Source="Sponsor"/>
      </ItemDef>
      <ItemDef OID="IT.ADTTE.AVAL" Name="AVAL" SASFieldName="AVAL" DataType="integer" Length="8">
        <Description><TranslatedText xml:lang="en">Analysis Value</TranslatedText></Description>
        <def:Origin Type="Derived" Source="Sponsor"/>
        <def:ValueListRef ValueListOID="VL.ADTTE.AVAL"/>
      </ItemDef>
      <ItemDef OID="IT.ADTTE.AVAL.OS" Name="AVAL" SASFieldName="AVAL" DataType="integer" Length="8">
        <Description><TranslatedText xml:lang="en">OS</TranslatedText></Description>
        <def:Origin Type="Derived" Source="Sponsor"/>
      </ItemDef>
      <ItemDef OID="IT.ADTTE.AVALU" Name="AVALU" SASFieldName="AVALU" DataType="text" Length="4">
        <Description><TranslatedText xml:lang="en">Analysis Value Unit</TranslatedText></Description>
        <def:Origin Type="Derived" Source="Sponsor"/>
      </ItemDef>
      <ItemDef OID="IT.ADTTE.CNSR" Name="CNSR" SASFieldName="CNSR" DataType="integer" Length="8">
        <Description><TranslatedText xml:lang="en">Censor</TranslatedText></Description>
        <def:Origin Type="Derived" Source="Sponsor"/>
        <def:ValueListRef ValueListOID="VL.ADTTE.CNSR"/>
      </ItemDef>
      <ItemDef OID="IT.ADTTE.CNSR.OS" Name="CNSR" SASFieldName="CNSR" DataType="integer" Length="8">
        <Description><TranslatedText xml:lang="en">OS</TranslatedText></Description>
        <def:Origin Type="Derived" Source="Sponsor"/>
      </ItemDef>
      <ItemDef OID="IT.ADTTE.EVNTDESC" Name="EVNTDESC" SASFieldName="EVNTDESC" DataType="text" Length="5">
        <Description><TranslatedText xml:lang="en">Event or Censoring Description</TranslatedText></Description>
        <def:Origin Type="Derived" Source="Sponsor"/>
      </ItemDef>
      <ItemDef OID="IT.ADTTE.CNSDTDSC" Name="CNSDTDSC" SASFieldName="CNSDTDSC" DataType="text" Length="21">
        <Description><TranslatedText xml:lang="en">Censor Date Description</TranslatedText></Description>
        <def:Origin Type="Derived" Source="Sponsor"/>
      </ItemDef>
      <ItemDef OID="IT.ADTTE.SRCDOM" Name="SRCDOM" SASFieldName="SRCDOM" DataType="text" Length="4">
        <Description><TranslatedText xml:lang="en">Source Data</TranslatedText></Description>
        <def:Origin Type="Derived" Source="Sponsor"/>
      </ItemDef>
      <ItemDef OID="IT.ADTTE.SRCVAR" Name="SRCVAR" SASFieldName="SRCVAR" DataType="text" Length="8">
        <Description><TranslatedText xml:lang="en">Source Variable</TranslatedText></Description>
        <def:Origin Type="Derived" Source="Sponsor"/>
      </ItemDef>
      <ItemDef OID="IT.ADTTE.SRCSEQ" Name="SRCSEQ" SASFieldName="SRCSEQ" DataType="integer" Length="8">
        <Description><TranslatedText xml:lang="en">Source Sequence Number</TranslatedText></Description>
        <def:Origin Type="Derived" Source="Sponsor"/>
      </ItemDef>
      <CodeList OID="CL.ADTTE.PARAMCD" Name="ADTTE parameters" DataType="text" def:IsNonStandard="Yes">
        <CodeListItem CodedValue="OS"><Decode><TranslatedText xml:lang="en">OS</TranslatedText></Decode></CodeListItem>
      </CodeList>
      <MethodDef OID="MT.ADTTE.PARAMCD.OS" Name="ADTTE.PARAMCD.OS" Type="Computation">
        <Description><TranslatedText xml:lang="en">overall_survival: Time to death, or else censored when last known alive. Goes to ADTTE.
origin: TRTSDT
death: DTHDT
last_alive: LSTALVDT

Conventions: duration_adds_one_day: true; days_per_month: 30.4375; days_per_year: 365.25; confidence: 0.95; km_limits: log-log; software: sas; percent_decimals: 1</TranslatedText></Description>
      </MethodDef>
      <MethodDef OID="MT.ADTTE.RECORD" Name="ADTTE.RECORD" Type="Computation">
        <Description><TranslatedText xml:lang="en">Derived with its record, by the method of the record&#39;s PARAMCD. SRCDOM, SRCVAR and SRCSEQ cite the source.</TranslatedText></Description>
      </MethodDef>
    </MetaDataVersion>
  </Study>
</ODM>
