"""One invented board in each format that is no table: R1 and R2 on the front, C1 on the back, R2 not fitted."""

import gzip
import io
import tarfile
import zipfile

ODB = {
    "job/matrix/matrix": "",
    "job/steps/pcb/eda/data": "PKG R0603 0 0 0 0 0;\nPKG C0402 0 0 0 0 0;\nPKG ODD 0 0 0 0 0;\n",
    "job/steps/pcb/layers/comp_+_top/components": (
        "@0 .comp_mount_type\n@1 .no_pop\n"
        "CMP 0 1 1 0 N R1 RES ;0=1\nPRP Value '1k'\nTOP 0 1 1 0 N 1 1 R1-1\n"
        "CMP 0 2 1 0 N R2 RES ;0=1,1\nPRP Value '2k'\n"
        "CMP 2 3 1 0 N K1 RELAY ;0=2;ID=7\nPRP MPN 'K-12'\n"
    ),
    "job/steps/pcb/layers/comp_+_bot/components": "CMP 1 1 1 0 M C1 CAP\nPRP Value '1uF'\n",
    "job/steps/array/stephdr": "STEP-REPEAT {\nNAME=PCB\nNX=2\nNY=3\n}\n",
}

IPC_2581 = """<?xml version="1.0"?>
<IPC-2581 revision="C" xmlns="http://webstds.ipc.org/2581"><Bom name="b">
<BomItem OEMDesignNumberRef="RES"><RefDes name="R1" packageRef="R0603" populate="true"/>
<Characteristics>
<Textual textualCharacteristicName="Value" textualCharacteristicValue="1k"/></Characteristics></BomItem>
<BomItem OEMDesignNumberRef="RES2"><RefDes name="R2" packageRef="R0603" populate="false"/></BomItem>
<BomItem OEMDesignNumberRef="RELAY"><RefDes name="K1" packageRef="ODD"/></BomItem>
</Bom><Ecad><CadData><Layer name="L1" side="TOP"/><Layer name="L4" side="BOTTOM"/>
<Step name="array"><StepRepeat stepRef="pcb" nx="2" ny="3"/></Step>
<Step name="pcb">
<Component refDes="R1" layerRef="L1" mountType="SMT"><Location x="1" y="1"/></Component>
<Component refDes="R2" layerRef="L1" mountType="SMT"><Location x="2" y="1"/></Component>
<Component refDes="K1" layerRef="L1" mountType="THMT"><Location x="3" y="1"/></Component>
<Component refDes="C1" layerRef="L4" packageRef="C0402"><NonstandardAttribute name="VALUE" value="1uF"/>
  <Location x="1" y="1"/></Component>
</Step></CadData></Ecad><Avl><AvlItem OEMDesignNumber="RELAY"><AvlVmpn><AvlMpn name="K-12"/></AvlVmpn></AvlItem></Avl>
</IPC-2581>"""

NETLIST = """<?xml version="1.0"?><export version="E"><components>
<comp ref="R1"><value>1k</value><footprint>Resistor_SMD:R_0603</footprint></comp>
<comp ref="R2"><value>2k</value><footprint>Resistor_SMD:R_0603</footprint><property name="dnp"/></comp>
<comp ref="K1"><footprint>Relay_THT:Odd</footprint><fields><field name="MPN">K-12</field></fields></comp>
</components></export>"""

EXCEL_XML = """<?xml version="1.0"?><Workbook xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
<Worksheet ss:Name="BOM"><Table>
<Row><Cell><Data>Ref</Data></Cell><Cell><Data>Note</Data></Cell>
<Cell><Data>Value</Data></Cell><Cell><Data>Package</Data></Cell></Row>
<Row><Cell><Data>R1</Data></Cell>
<Cell ss:Index="3"><Data>1k</Data></Cell><Cell><Data ss:Type="Number">603</Data></Cell></Row>
</Table></Worksheet></Workbook>"""


def zipped(files):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content)
    return data.getvalue()


def tarred(files):
    with tarfile.open(fileobj=(data := io.BytesIO()), mode="w") as archive:
        for name, text in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(text)
            archive.addfile(member, io.BytesIO(text.encode()))
    return gzip.compress(data.getvalue(), mtime=0)
